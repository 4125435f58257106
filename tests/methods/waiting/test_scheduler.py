"""Which units take part, who gets the work, and what the log says of them."""

import re
from collections import Counter
from itertools import count, islice

import pytest
from helpers import EXAMPLE, command, run, solved_with_log, waiting_state

import pcarb
from pcarb.methods.parallel.unit_stats import StatsTable
from pcarb.methods.waiting.bounds.cuts import separator
from pcarb.methods.waiting.bounds.cuts import unit as cuts
from pcarb.methods.waiting.exact import UNITS
from pcarb.methods.waiting.scheduler import take_turns
from pcarb.methods.waiting.settings import AnnealingSettings
from pcarb.methods.waiting.unit import Turn, Unit
from pcarb.run import Run

TINY = pcarb.random_instance(14, precedence_density=0.5, cost_range=(0, 20), seed=1)
NARROW = pcarb.random_instance(50, precedence_density=0.7, cost_range=(0, 40), seed=1)
LONG = pcarb.random_instance(150, precedence_density=0.9, cost_range=(0, 40), seed=1)
WIDE = pcarb.random_instance(40, precedence_density=0.2, cost_range=(0, 40), seed=1)
FEEDER = pcarb.feeder_instance(200, loops=30)


@pytest.fixture
def at_work(capsys, monkeypatch):
    """The units that begin within the first few turns."""

    def units(instance, without=""):
        left = count(12, -1)
        monkeypatch.setattr(Run, "seconds_left", lambda run: 1e6 * next(left))
        table = solved_with_log(capsys, "cycle", instance, options={"without": without})[1]
        return {name for name, row in table.items() if not row[-1].startswith("never began")}

    return units


@pytest.mark.parametrize("name", [unit.name for unit in UNITS])
def test_a_unit_that_is_left_out_is_the_only_one(at_work, name):
    instance = {"sweep": TINY, "dominators": FEEDER, "exchange": WIDE, "timeline": LONG}.get(
        name, NARROW
    )
    everyone, rest = at_work(instance), at_work(instance, name)
    assert everyone - rest == {name}
    assert rest - everyone == ({"cores"} if name == "sweep" else set())


def test_a_part_that_is_left_out_is_not_reached(monkeypatch):
    reached = []
    monkeypatch.setattr(separator, "AveragedPathSeparator", lambda *_: reached.append(without))
    for without in ({"paths"}, set()):
        list(islice(cuts.CUTS.work(waiting_state(TINY, without=without)), 30))
    assert reached == [set()]


def test_the_name_of_a_retired_unit_is_still_taken(at_work):
    assert at_work(NARROW, "stretches, span-branching, forbidding") == at_work(NARROW)


def test_an_unknown_unit_is_named():
    with pytest.raises(pcarb.InputError, match="did you mean 'beam'"):
        pcarb.solve(TINY, model="cycle", options={"without": "beams"})


def test_a_run_ends_without_a_limit_although_no_unit_can_close_it():
    provers = " ".join(unit.name for unit in UNITS if unit.finds == "bounds")
    valley = pcarb.read_instance(EXAMPLE)
    assert run("cycle", valley, options={"without": provers}).status == "feasible"


def test_two_runs_in_one_process_keep_their_own_settings_and_state():
    def annealing(instance, **settings):
        state = waiting_state(instance, annealing=AnnealingSettings(**settings))
        unit = next(unit for unit in UNITS if unit.name == "annealing")
        return ((turn, state.run.objective) for turn in islice(unit.work(state), 12))

    def both():
        return annealing(NARROW), annealing(WIDE, first_moves_per_vertex=7)

    in_turn, one_by_one = list(zip(*both(), strict=True)), [list(each) for each in both()]
    assert in_turn == list(zip(*one_by_one, strict=True))
    assert one_by_one[1] != list(annealing(WIDE))


def test_work_goes_to_the_unit_that_gains():
    state, turns = waiting_state(TINY), Counter()
    scaled_run = state.run
    scaled_run.solution, scaled_run.bound, scaled_run.whole_costs = (
        pcarb.Solution((), 1000),
        0,
        False,
    )

    def unit(name, pace):
        def work(state):
            for step in count(1):
                turns[name] += 1
                scaled_run.prove(min(pace * step, 1000))
                yield Turn(1e8, pace * step)

        return Unit(name, "bounds", work)

    take_turns(state, [unit("slow", 0.1), unit("fast", 5)], StatsTable(scaled_run))
    assert turns["fast"] > 10 * turns["slow"] > 10


def test_the_log_names_who_found_each_tree_and_bound_in_the_users_units(cli):
    costs = TINY.costs / 100
    pcarb.write_instance(
        pcarb.Instance(TINY.names, TINY.tails, TINY.heads, costs, TINY.precedences), "a.json"
    )
    log = command("pcarb", "solve", "a.json", "--model", "cycle", "--verbose", check=True)
    optimum = re.search(r"objective +(\S+)", log.stdout)[1]
    lines = re.findall(r"tree (\S+) +bound (\S+) .* by (\w+)$", log.stderr, re.MULTILINE)
    finder = next(unit for tree, _, unit in lines if tree == optimum)
    prover = next(unit for _, bound, unit in lines if bound == optimum)
    rows = {row[1]: row for row in map(str.split, log.stderr.splitlines()[-len(UNITS) - 2 : -1])}
    assert set(rows) == {"start", *(unit.name for unit in UNITS)}
    assert rows[finder][4] == rows[prover][5] == optimum
    assert " ".join(rows["cores"][6:]) == "never began: sweep suits better"
