"""No size of the costs may lead any model to a wrong claim."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from helpers import CASES, PCMCA_MODELS, THOROUGH, WT_MODELS, network, public, run

import pcarb
from pcarb.graphs.graph import build_graph
from pcarb.runner.registry import find_model
from pcarb.runner.scale import CostScale
from pcarb.runner.settings import Settings
from pcarb.scip.big_m import big_m
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.small_instances import COST_FAMILIES, small_instance, with_costs
from pcarb.verification.verify import find_fault

EXACT_MODELS = PCMCA_MODELS + WT_MODELS
# The optimum of each file without and with waiting times.
OPTIMA = {
    "dear-arcs-1.json": (1.89, 1.89),
    "dear-arcs-2.json": (1.72, None),
    "dear-arcs-3.json": (None, 3.6),
    "dear-arcs-4.json": (2.7, 2.7),
    "tiny-costs-1.json": (1.56e-5, None),
    "tiny-costs-2.json": (None, 1.78e-5),
    "millions.json": (None, 3999962),
    "road.csv": (106896.14, 106896.14),
}


@cache
def solved(family, seed, problem):
    instance = with_costs(family, seed)
    return instance, enumerated_optimum(instance, problem)


@pytest.mark.parametrize("file", OPTIMA)
@pytest.mark.parametrize("name", EXACT_MODELS)
@pytest.mark.slow
def test_the_files_that_fooled_release_1_0(name, file):
    instance, model = pcarb.read_instance(CASES / "numbers" / file), find_model(name)
    optimum = OPTIMA[file][name in WT_MODELS] or enumerated_optimum(instance, model.problem)
    *relaxed, exact = (run(name, instance, relaxation=level) for level in model.relaxations)
    assert (exact.status, exact.objective) == ("optimal", pytest.approx(optimum, rel=1e-13))
    for outcome in relaxed:
        assert outcome.status in ("optimal", "root_solved")
        assert 0.5 * optimum < outcome.bound <= optimum * (1 + 1e-13)


@pytest.mark.parametrize("family", COST_FAMILIES)
@pytest.mark.parametrize("name", [*EXACT_MODELS, "anneal", "cpsat_wt"])
@pytest.mark.slow
def test_no_family_of_costs_draws_a_wrong_claim(name, family):
    model = find_model(name)
    for seed in range(4 * THOROUGH):
        # SCIP takes longer to start than to solve these, so it gets one level for each.
        levels = model.relaxations[seed % 3 :][:1] if model.build else model.relaxations
        instance, optimum = solved(family, seed, model.problem)
        settings = Settings(options={"patience": 1} if name == "anneal" else {})
        fault = find_fault(replace(model, relaxations=levels), instance, optimum, settings)
        assert fault is None, seed


@pytest.mark.parametrize(
    ("family", "seed"),
    [("decimals beside 1e6", 263), ("near 1e9", 209), ("three tiers", 161), ("three tiers", 318)],
)
@pytest.mark.parametrize("name", ["da", "aac"])
def test_the_dual_tolerance_times_m_lifts_no_bound(name, family, seed):
    instance = with_costs(family, seed)
    assert find_fault(find_model(name), instance, enumerated_optimum(instance, "pcmca-wt")) is None


@pytest.mark.parametrize("name", [*EXACT_MODELS, "cpsat_wt"])
@pytest.mark.slow
def test_ordinary_data_is_solved_by_every_model(name):
    """Even where a missing arc has to be used."""
    for seed in range(10 * THOROUGH):
        instance, best = solved("metres beside 1e9", seed, find_model(name).problem)
        if name == "cpsat_wt" and best > 1e9:
            continue
        outcome = run(name, instance)
        assert outcome.status in ("optimal", "infeasible"), seed
        assert outcome.objective == pytest.approx(best, rel=1e-13), seed


@pytest.mark.parametrize("factor", [1e-11, 1e-300, math.pi * 1e-200])
@pytest.mark.parametrize("name", ["set", "ascent", "cpsat", "da", "cycle"])
@pytest.mark.slow
def test_the_unit_of_cost_does_not_matter(name, factor):
    for seed in range(5 * THOROUGH):
        instance = small_instance(seed)
        outcome = run(name, replace(instance, costs=instance.costs * factor))
        best = enumerated_optimum(instance, find_model(name).problem)
        assert outcome.closed
        assert outcome.objective / factor == pytest.approx(best, rel=1e-7), seed


@pytest.mark.parametrize("problem", ["pcmca", "pcmca-wt"])
def test_closing_the_gap_between_two_tiers_keeps_the_optimum(problem):
    closed = 0
    for seed in range(150):
        instance = with_costs("two tiers", seed)
        graph = build_graph(instance)
        if np.count_nonzero(np.diff(graph.start)) == graph.size - 1:
            scale = CostScale(instance, graph, problem, for_scip=True, integer=True)
            seen = enumerated_optimum(scale.instance, problem)
            assert scale.undo(seen) == enumerated_optimum(instance, problem), seed
            closed += seen < scale.undo(seen) * scale.unit
    assert closed > 30


def test_beyond_scips_digits_a_model_makes_a_weaker_claim_and_says_why():
    """Hundreds of tied trees, and a margin of several units."""
    arcs = [
        (i, j, [999_999_937, 700_000_001, 300_000_007][j % 3]) for j in range(7) for i in range(j)
    ]
    instance = pcarb.Instance.from_arcs(arcs, 0)
    optimum, result = run("ascent", instance).objective, pcarb.solve(instance, model="set")
    assert (result.status, result.objective) == ("feasible", optimum)
    assert optimum - 100 < result.bound < optimum
    assert "SCIP's tolerances" in result.record.message


def test_a_model_may_still_offer_a_tree_with_a_useless_arc(plug_in):
    plug_in("wasteful", "def solve(run):\n    run.offer([-1, 0, 0])\n")
    result = pcarb.solve(network("r>a:0.12 a>b:0.5 r>b:1e9"), model="wasteful")
    assert (result.status, result.objective) == ("feasible", 1e9 + 0.12)


@pytest.mark.parametrize("name", ["p43.4", "ft70.1", "br17.10"])
def test_the_papers_instances_lose_only_the_arc_of_a_million(name):
    instance = public(name)
    graph = build_graph(instance)
    scale = CostScale(instance, graph, "pcmca-wt", for_scip=True, integer=True)
    assert len(scale.graph.cost) == np.count_nonzero(graph.cost < 1e6)
    assert scale.undo(big_m(scale.graph)) == big_m(graph)
