import math
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from helpers import PCMCA_MODELS, THOROUGH, WT_MODELS, network, run

from pcarb.runner.registry import find_model
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.small_instances import small_instance

SEEDS = range(200)
# SCIP takes longer to start than to solve these, so it gets only the first ones.
SOLVED_BY_SCIP, RELAXED_BY_SCIP = 60 * THOROUGH, 15 * THOROUGH


instance_of = cache(small_instance)


@cache
def optimum(seed, problem):
    return enumerated_optimum(instance_of(seed), problem)


def test_the_small_instances_cover_the_awkward_cases():
    plain, timed = (np.array([optimum(s, p) for s in SEEDS]) for p in ("pcmca", "pcmca-wt"))
    assert np.isinf(plain).sum() > 10
    assert (np.isinf(timed) & np.isfinite(plain)).any()
    assert (plain < timed).sum() > 40
    assert (plain == 0).sum() > 5


@pytest.mark.parametrize("name", [*PCMCA_MODELS, *WT_MODELS, "da_cuts", "cpsat_wt"])
@pytest.mark.slow
def test_an_exact_model_proves_the_optimum_and_its_levels_rise_towards_it(name):
    model = find_model(name)
    for seed in SEEDS[:SOLVED_BY_SCIP] if model.build else SEEDS:
        best = optimum(seed, model.problem)
        levels = ["ip"] if model.build and seed >= RELAXED_BY_SCIP else model.relaxations
        *relaxed, exact = (run(name, instance_of(seed), relaxation=v) for v in levels)
        assert exact.status == ("optimal" if best < math.inf else "infeasible"), seed
        assert exact.objective == exact.bound == pytest.approx(best), seed
        bounds = [outcome.bound for outcome in relaxed] + [best]
        assert all(low <= high + 1e-5 for low, high in pairwise(bounds)), seed


@pytest.mark.slow
def test_ascent_has_the_lp_value_of_set():
    for seed in SEEDS[:SOLVED_BY_SCIP]:
        ours, theirs = (run(m, instance_of(seed), relaxation="lp") for m in ("ascent", "set"))
        assert ours.bound == pytest.approx(theirs.bound, abs=1e-6), seed


@pytest.mark.slow
def test_the_heuristic_finds_most_optima_and_claims_none():
    hits = feasible = 0
    for seed in SEEDS:
        outcome = run("anneal", instance_of(seed), options={"patience": 1})
        best = optimum(seed, "pcmca-wt")
        assert outcome.objective >= best - 1e-9
        if best < math.inf:
            assert outcome.status in ("feasible", "no_tree")
            assert outcome.bound == -math.inf
            feasible += 1
            hits += outcome.objective == pytest.approx(best)
    assert hits > 0.9 * feasible


CASES = {
    "a late parent spares its children": ("r>a:1 a>b:1 a>c:1 r>s:5", "s<b s<c", 8, 11),
    "free arcs below a successor": ("r>t:1 t>m:0 m>s:0 r>s:5", "s<t", 6, 10),
    "tree and R hold a cycle": ("r>t:1 r>u:1 t>q:0 u>s:0", "s<t q<u", 2, 2),
    "R is not transitive": ("r>c:1 c>a:1 r>a:9 r>b:1", "a<b b<c", 3, 27),
    "the paper's figure 1": ("r>1:1 r>2:3 r>3:2 1>2:1 2>1:3 2>3:1 3>1:3 3>2:3", "3<1", 4, 5),
    "the paper's figure 4": ("r>1:1 r>2:3 r>3:1 1>2:1 1>3:4 2>1:2 2>3:3 3>1:2", "2<3", 3, 4),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("name", [*PCMCA_MODELS, *WT_MODELS, "cpsat_wt"])
def test_the_traps_and_the_papers_figures(name, case):
    arcs, precedences, plain, timed = CASES[case]
    outcome = run(name, network(arcs, precedences))
    assert (outcome.status, outcome.objective) == (
        "optimal",
        plain if name in PCMCA_MODELS else timed,
    )
