"""`ascent`, `cycle` and `anneal` as wholes."""

import math
from collections import Counter
from itertools import count

import pytest
from helpers import run

import pcarb
from pcarb.methods.waiting.exact import BOUND_UNITS, PARTS, TREE_UNITS
from pcarb.methods.waiting.turns import take_turns
from pcarb.methods.waiting.unit import Step
from pcarb.run import Run
from pcarb.verification.small_instances import small_instance


@pytest.mark.parametrize(
    ("ours", "theirs", "sizes"),
    [("ascent", "set", range(20, 50)), ("cycle", "da", [9, 10, 11] * 8)],
)
def test_our_method_agrees_with_the_papers_beyond_enumeration(ours, theirs, sizes):
    for seed, size in enumerate(sizes):
        instance = pcarb.random_instance(
            size,
            arc_density=[0.3, 1][seed % 2],
            precedence_density=[0.1, 0.3, 0.6][seed % 3],
            cost_range=(0, 30),
            whole_costs=seed % 4 < 2,
            transitive=seed % 5 < 3,
            seed=seed,
        )
        first, second = run(ours, instance), run(theirs, instance)
        assert first.status == second.status == "optimal"
        assert first.objective == pytest.approx(second.objective), seed


@pytest.mark.parametrize("model", ["ascent", "cycle"])
def test_stopped_by_its_limit_a_method_has_a_tree_and_a_bound_below_it(model):
    instance = pcarb.random_instance(400, precedence_density=0.1, cost_range=(0, 100), seed=1)
    outcome = run(model, instance, time_limit=0.5)
    assert outcome.status == "time_limit"
    assert 0 < outcome.bound < outcome.objective < math.inf


def test_a_seed_fixes_the_run():
    instance = pcarb.random_instance(16, precedence_density=0.4, seed=3)
    first, second = (run("cycle", instance, seed=5) for _ in range(2))
    assert (first.solution, first.nodes, first.cuts) == (second.solution, second.nodes, second.cuts)


@pytest.mark.parametrize("model", ["ascent", "cycle", "anneal"])
def test_memory_follows_the_arcs(model):
    """A table of one byte for each pair of vertices would take 3.6 GB."""
    instance = pcarb.random_instance(60_000, arcs_per_vertex=5, precedences=1200)
    baseline = pcarb.solve(pcarb.random_instance(5), model=model).record.peak_memory_mb
    result = pcarb.solve(instance, model=model, time_limit=4)
    assert pcarb.check(instance, result.solution) == result.objective
    assert model == "anneal" or result.gap < 0.5
    assert result.record.peak_memory_mb < baseline + 600


@pytest.mark.parametrize("unit", [*TREE_UNITS, *BOUND_UNITS, *PARTS])
def test_any_one_unit_can_be_left_out(unit):
    instance = pcarb.random_instance(12, precedence_density=0.5, seed=1)
    outcome = run("cycle", instance, options={"without": unit})
    assert outcome.objective == run("cycle", instance).objective


def test_an_unknown_unit_is_named():
    with pytest.raises(pcarb.InputError, match="did you mean 'beam'"):
        pcarb.solve(small_instance(0), model="cycle", options={"without": "beams"})


def test_work_goes_to_the_unit_that_gains():
    state = Run(small_instance(0), "pcmca-wt", False, solution=pcarb.Solution((), 1000))
    turns = Counter()

    def unit(name, pace):
        for step in count(1):
            turns[name] += 1
            state.prove(min(pace * step, 1000))
            yield Step(1e8, pace * step)

    list(take_turns(state, {}, {"slow": unit("slow", 0.1), "fast": unit("fast", 5)}))
    assert turns["fast"] > 10 * turns["slow"] > 10
