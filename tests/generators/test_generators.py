import math
from functools import cache
from itertools import combinations, product

import pytest
from helpers import content, run

import pcarb
from pcarb import SatReduction, SteinerReduction


def satisfies(values, clauses):
    return all(any(values[abs(literal)] == (literal > 0) for literal in c) for c in clauses)


def test_the_sat_reduction_has_a_tree_exactly_if_the_formula_has_a_model():
    satisfiable = 0
    for seed in range(120):
        variables = 3 + seed % 5
        clauses = pcarb.random_formula(variables, 8 + seed % 37, seed)
        if seed % 4 == 0:
            clauses = [clause[: 1 + (seed + index) % 3] for index, clause in enumerate(clauses)]
        assignments = (
            dict(enumerate(bits, 1)) for bits in product([False, True], repeat=variables)
        )
        expected = any(satisfies(values, clauses) for values in assignments)
        reduction = SatReduction(clauses)
        outcome = run("ascent", reduction.instance)
        assert outcome.status == ("optimal" if expected else "infeasible"), seed
        if expected:
            assert satisfies(reduction.assignment(outcome.solution), clauses)
        satisfiable += expected
    assert 30 < satisfiable < 90


def steiner_optimum(points):
    """Subsets merge at their lower left corner, which lies on a shortest path to each."""

    def corner(group):
        return min(x for x, _ in group) + min(y for _, y in group)

    @cache
    def below_corner(group):
        parts = (frozenset(p) for k in range(1, len(group)) for p in combinations(group, k))
        lengths = (
            sum(below_corner(half) + corner(half) - corner(group) for half in (part, group - part))
            for part in parts
        )
        return min(lengths, default=0)

    return below_corner(frozenset([(0, 0), *points]))


@pytest.mark.slow
def test_the_steiner_reduction_has_the_steiner_optimum_and_maps_back_to_it():
    for seed in range(100):
        points = pcarb.random_points(1 + seed % 5, span=[4, 30][seed % 2], seed=seed)
        reduction = SteinerReduction(points)
        outcome = run("cycle", reduction.instance)
        assert (outcome.status, outcome.objective) == ("optimal", steiner_optimum(points)), seed
        segments = reduction.segments(outcome.solution)
        assert sum(math.dist(*segment) for segment in segments) == outcome.objective
        assert all(a < b and (a[0] == b[0] or a[1] == b[1]) for a, b in segments)
        reached = {(0, 0), *(end for _, end in segments)}
        assert reached >= {*points, *(start for start, _ in segments)}


def test_the_arc_that_the_paper_defines_twice_must_be_free():
    points = [(1, 2), (2, 1)]
    reduction = SteinerReduction(points)
    assert content(reduction.instance)[1]["(1, 2)", "(2, 2)"] == 0
    assert run("da", reduction.instance).objective == steiner_optimum(points) == 4


@pytest.mark.parametrize("transitive", [True, False])
def test_the_random_generator_keeps_to_its_arguments(transitive):
    def make(seed):
        return pcarb.random_instance(
            80,
            arc_density=0.3,
            precedence_density=0.4,
            cost_range=(5, 9),
            transitive=transitive,
            seed=seed,
        )

    instance = make(1)
    assert content(instance) == content(make(1)) != content(make(2))
    assert 0.37 < instance.precedence_density <= 0.4
    assert set(instance.costs) == {5, 6, 7, 8, 9}
    allowed = 79 * 79 - len(instance.precedences)
    assert len(instance.costs) / allowed == pytest.approx(0.3, abs=0.04)
