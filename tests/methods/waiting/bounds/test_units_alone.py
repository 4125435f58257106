"""Each way of proving bounds, with no other to help it, from nothing but a greedy tree."""

import math
from functools import cache
from itertools import islice

import numpy as np
import pytest
from helpers import THOROUGH, run, solved_with_log, waiting_state

import pcarb
from pcarb.methods.waiting.bounds.cores import formula
from pcarb.methods.waiting.exact import UNITS
from pcarb.methods.waiting.settings import DominatorsSettings, SpansSettings
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.glued_instances import glued_instance
from pcarb.verification.small_instances import verification_instance

PROVERS = {unit.name: unit for unit in UNITS if unit.finds == "bounds"}
ANY_WIDTH = {
    "spans": SpansSettings(most_width=1, patience=5),
    "dominators": DominatorsSettings(most_arcs_per_vertex=99, most_loops=9999),
}


@cache
def waiting_cases():
    """Instances with their optimum, on which waiting costs something."""
    cases = []
    for seed in range(250 * THOROUGH):
        state = waiting_state(verification_instance(seed)) if has_tree(seed) else None
        if state and state.run.solution:
            instance = state.run.instance
            plain, timed = (enumerated_optimum(instance, p) for p in ("pcmca", "pcmca-wt"))
            cases += [(verification_instance(seed), plain, timed)] * (plain < timed * 0.9999)
    return cases


def has_tree(seed):
    return enumerated_optimum(verification_instance(seed), "pcmca") < math.inf


def alone(name, instance, turns):
    state, unit = waiting_state(instance, **ANY_WIDTH), PROVERS[name]
    if state.run.solution and not unit.skip_reason(state):
        for _ in islice(unit.work(state), turns):
            if state.run.closed:
                break
    return state


@pytest.mark.parametrize(
    ("unit", "least_beyond_pcmca", "least_tight"),
    [("dominators", 50, 50), ("spans", 40, 20), ("cores", 12, 12), ("sweep", 12, 12)],
)
@pytest.mark.slow
def test_a_unit_never_passes_the_optimum_and_often_reaches_it(
    unit, least_beyond_pcmca, least_tight
):
    beyond = tight = 0
    for instance, plain, timed in waiting_cases():
        scaled_run = alone(unit, instance, 40 if unit in ("spans", "sweep") else 400).run
        assert scaled_run.bound <= timed * (1 if scaled_run.whole_costs else 1 + 1e-7), (
            instance.name
        )
        beyond, tight = (
            beyond + (scaled_run.bound > plain),
            tight + (scaled_run.bound >= timed * (1 - 1e-7)),
        )
    assert (beyond >= least_beyond_pcmca, tight >= least_tight) == (True, True), (beyond, tight)


OPTIMA = {}


def by_the_lp(instance, key):
    if key not in OPTIMA:
        others = {"without": "dominators spans cores sweep"}
        OPTIMA[key] = run("cycle", instance, options=others).objective
    return OPTIMA[key]


@pytest.mark.parametrize("unit", ["dominators", "spans", "cores", "sweep"])
def test_beyond_enumeration_a_unit_agrees_with_the_lp(unit):
    """With enough vertices for windows, long chains and deep stacks."""
    reached = 0
    for seed in range(12):
        instance = pcarb.random_instance(
            13,
            arc_density=[0.5, 1][seed % 2],
            precedence_density=[0.4, 0.6, 0.75][seed % 3],
            cost_range=(0, 25),
            transitive=seed % 4 > 0,
            seed=seed,
        )
        optimum = by_the_lp(instance, seed)
        scaled_run = alone(unit, instance, {"cores": 600, "dominators": 200}.get(unit, 60)).run
        assert scaled_run.bound <= optimum, seed
        reached += scaled_run.bound == optimum
    # spans is a relaxation, and dominators is made for far fewer arcs.
    assert reached >= {"spans": 5, "dominators": 3}.get(unit, 8)


@pytest.mark.parametrize("unit", PROVERS)
@pytest.mark.slow
def test_no_unit_rules_out_a_known_best_tree(unit):
    """Neither by its bound, nor by what it says of the arcs."""
    tested = 0
    for seed in range(20 * THOROUGH):
        sizes = (10, 22) if unit == "sweep" else (10, 70)
        instance, optimum, parent = glued_instance(seed, "pcmca-wt", sizes)
        state = alone(unit, instance, 100 if unit == "cores" else 12)
        scaled_run, graph, most = state.run, state.graph, optimum * (1 + 2e-7)
        assert scaled_run.unscale(scaled_run.bound) <= most, seed
        if scaled_run.unscale(scaled_run.objective) > most:
            used = np.array(parent)[graph.head] == graph.tail
            assert scaled_run.unscale(state.possible.least_cost[used].max()) <= most, seed
        tested += scaled_run.bound > waiting_state(instance).run.bound
    assert tested >= 5 * THOROUGH


@pytest.mark.parametrize("unit", ["cuts", "spans"])
def test_what_one_unit_rules_out_is_gone_for_all(unit):
    instance = pcarb.random_instance(25, precedence_density=0.2, seed=1)
    state = waiting_state(instance, **ANY_WIDTH)
    state.run.offer(run("anneal", instance, options={"patience": 1}).solution.parent)
    list(PROVERS["untimed"].work(state))
    before = len(state.possible.graph().cost)
    list(islice(PROVERS[unit].work(state), 40))
    assert len(state.possible.graph().cost) < before <= len(state.graph.cost)


def test_cores_bows_out_of_an_instance_with_too_many_variables():
    small = pcarb.random_instance(40, precedence_density=0.4, seed=1)
    costs = np.full((700, 700), np.inf)
    costs[:, 40:] = 1
    costs[small.tails, small.heads] = small.costs
    state = waiting_state(pcarb.Instance.from_matrix(costs, 0, small.precedences.tolist()))
    with pytest.raises(StopIteration, match="no room for more variables"):
        next(PROVERS["cores"].work(state))


@pytest.mark.parametrize(
    ("limit", "room", "kind"), [("_MOST_VARIABLES", 150, "variables"), ("_ARENA", 2500, "clauses")]
)
def test_cores_that_runs_out_of_room_says_so_and_others_go_on(
    capsys, monkeypatch, limit, room, kind
):
    instance = pcarb.random_instance(14, precedence_density=0.5, cost_range=(0, 60), seed=3)
    optimum = run("cycle", instance).objective
    monkeypatch.setattr(formula, limit, room)
    others = {"without": "sweep spans dominators"}
    outcome, table = solved_with_log(capsys, "cycle", instance, options=others)
    assert (outcome.status, outcome.objective) == ("optimal", optimum)
    assert table["cores"][-1] == f"it has no room for more {kind}"
