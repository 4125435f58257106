"""Forced and forbidden links, repaired starts, prices and conflicts, against enumeration."""

import math
import random
import warnings
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from helpers import THOROUGH, network, run

import pcarb
from pcarb.problem.what_if import WhatIf
from pcarb.runner import orientations
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.small_instances import small_instance

PROBLEMS = pytest.mark.parametrize("problem", ["pcmca", "pcmca-wt"])
MODELS = {
    **dict.fromkeys(("ascent", "set", "path", "cpsat"), "pcmca"),
    **dict.fromkeys(("cycle", "da", "aac", "mcf", "cpsat_wt", "anneal"), "pcmca-wt"),
}
RING = network("r>a:1 a>b:1 b>a:1 b>c:1 c>b:1 r>c:7 a>d:2 c>d:9", "d<c")


def with_only(instance, keep):
    arcs = zip(instance.tails.tolist(), instance.heads.tolist(), strict=True)
    kept = np.array([keep(*arc) for arc in arcs], bool)
    ends = {"tails": instance.tails[kept], "heads": instance.heads[kept]}
    return replace(instance, **ends, costs=instance.costs[kept])


def optimum_as_asked(instance, problem, force, forbid):
    values = [math.inf]
    for arcs in product(*((link, link[::-1]) for link in force)):
        if all(head != instance.root for _, head in arcs):

            def keep(i, j, arcs=arcs):
                is_free = all(j != head or i == tail for tail, head in arcs)
                return is_free and (i, j) not in forbid and (j, i) not in forbid

            values.append(enumerated_optimum(with_only(instance, keep), problem))
    return min(values)


def some_links(instance, seed):
    arcs = zip(instance.tails.tolist(), instance.heads.tolist(), strict=True)
    links, draw = list({frozenset(arc): arc for arc in arcs}.values()), random.Random(seed)
    chosen = draw.sample(links, min(len(links), draw.randint(1, 4)))
    cut = draw.randint(0, min(1, len(chosen)))
    return chosen[cut:], chosen[:cut]


def less(instance, rows):
    return replace(instance, precedences=np.delete(instance.precedences, rows, axis=0))


@pytest.mark.parametrize("model", MODELS)
def test_every_model_keeps_forced_and_forbidden_links(model):
    found = 0
    for seed in range((30 if model in ("ascent", "cycle") else 10) * THOROUGH):
        instance = small_instance(seed)
        force, forbid = some_links(instance, seed)
        what_if = WhatIf.of(instance, force, forbid)
        narrowed, either_way = what_if.narrowed(instance)
        optimum = optimum_as_asked(instance, MODELS[model], force, forbid)
        outcome = run(model, narrowed, either_way=either_way, time_limit=60 if seed % 2 else None)
        assert outcome.objective == pytest.approx(optimum), seed
        assert model == "anneal" or outcome.status == (
            "optimal" if outcome.solution else "infeasible"
        )
        if outcome.solution:
            what_if.check(instance, outcome.solution.parent)
            found += 1
    assert found > 3


@pytest.mark.parametrize("level", ["lp", "root"])
def test_a_relaxation_bounds_the_best_direction(no_forks, level):
    result = pcarb.solve(
        RING, model="set", relaxation=level, force=[("c", "b")], forbid=[("a", "b")]
    )
    assert result.bound == pytest.approx(11)


@pytest.mark.slow
def test_cases_that_are_cut_short_never_give_a_wrong_bound(monkeypatch):
    monkeypatch.setattr(orientations, "_FIRST_SECONDS", 1e-3)
    too_small = []
    for seed in range(8 * THOROUGH):
        try:
            instance = pcarb.plane_instance(11, precedences=2, seed=seed)
        except pcarb.InputError:  # so small a town may have no room for them
            too_small.append(seed)
            continue
        force = some_links(instance, seed)[0]
        exact = run("cycle", instance, either_way=force)
        hurried = run("cycle", instance, either_way=force, time_limit=0.004 * (1 + seed % 12))
        assert hurried.bound <= exact.objective <= hurried.objective
        # Each case is cut short at first here too, and then gets more time.
        patient = run("cycle", instance, either_way=force, time_limit=600)
        assert (patient.status, patient.objective) == (exact.status, exact.objective)
    assert len(too_small) < THOROUGH, too_small


def test_many_forced_links_in_a_town_get_a_tree_and_a_bound():
    town = pcarb.plane_instance(200, precedences=6, seed=1)
    free = pcarb.solve(town)
    unused = [
        arc for arc in zip(town.tails.tolist(), town.heads.tolist(), strict=True) if arc[0] < arc[1]
    ]
    links = unused[::90]
    result = pcarb.solve(town, force=links)
    assert result.status == "optimal" and result.objective > free.objective
    assert all(result.parent.get(a) == b or result.parent.get(b) == a for a, b in links)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"force": [("a", "x")]}, "a link to force has the unknown vertex 'x'"),
        ({"forbid": [("d", "a")]}, "no link from 'd' to 'a' to forbid; it only goes the other way"),
        ({"force": [("a", "b")], "forbid": [("b", "a")]}, "both forced and forbidden"),
        ({"force": ("a", "b")}, "force takes a list of links"),
    ],
)
def test_a_link_that_cannot_be_meant_is_refused(asked, cause):
    with pytest.raises(pcarb.InputError, match=cause):
        pcarb.solve(RING, **asked)


@PROBLEMS
def test_a_start_is_repaired_when_a_link_goes_or_a_precedence_comes(no_forks, problem, plug_in):
    plug_in("idle", "def solve(run): pass", problem)
    town = pcarb.plane_instance(150, precedences=4, seed=2)
    old = pcarb.solve(town, problem, gap=0.05)
    low = next(v for v, above in old.parent.items() if above and v in old.parent.values())
    link = old.parent[low], low
    for changed, forbid in ((town, [link]), (town.with_precedences([link[::-1]]), [])):
        with pytest.warns(pcarb.InputWarning, match="the start no longer fits .* is repaired"):
            new = pcarb.solve(changed, model="idle", start=old, forbid=forbid)
        assert 0 < sum(new.parent[vertex] != above for vertex, above in old.parent.items()) < 40
        assert pcarb.check(changed, new.solution) == new.objective


@PROBLEMS
@pytest.mark.slow
def test_a_conflict_has_no_tree_and_each_of_its_precedences_is_needed(problem, no_forks):
    sizes = []
    for seed in range(150 * THOROUGH):
        instance, draw = small_instance(seed), random.Random(seed)
        inner = [vertex for vertex in range(instance.size) if vertex != instance.root]
        pairs = [(s, t) for s in inner for t in inner if s != t and draw.random() < 0.3]
        instance = replace(instance, precedences=np.array(pairs, int))
        if len(sizes) >= 25 * THOROUGH or enumerated_optimum(instance, problem) < math.inf:
            continue
        told = pcarb.explain(instance, problem)
        conflict = replace(instance, precedences=np.array(told.conflict, int))
        assert set(told.conflict) <= set(pairs) and told.conflict_is_minimal
        assert enumerated_optimum(conflict, problem) == math.inf, seed
        for row in range(len(told.conflict)):
            assert enumerated_optimum(less(conflict, row), problem) < math.inf, seed
        sizes.append(len(told.conflict))
    assert {0, 1, 2} <= set(sizes)


@PROBLEMS
@pytest.mark.slow
def test_prices_agree_with_enumeration(problem, no_forks):
    priced = 0
    for seed in range(10 * THOROUGH):
        instance = small_instance(seed)
        if (optimum := enumerated_optimum(instance, problem)) == math.inf:
            continue
        told, pairs = (
            pcarb.explain(instance, problem),
            list(map(tuple, instance.precedences.tolist())),
        )
        free = enumerated_optimum(less(instance, range(len(pairs))), problem)
        assert told.total == pytest.approx((optimum - free,) * 2, abs=1e-5), seed
        for before, after, *ends in told.prices:
            saving = optimum - enumerated_optimum(
                less(instance, pairs.index((before, after))), problem
            )
            assert ends == pytest.approx([saving] * 3, abs=1e-5), seed
        assert [price.least for price in told.prices] == sorted(told.to_frame()["least"])[::-1]
        assert len(told.prices) == len(pairs)
        priced += any(price.least for price in told.prices)
    assert priced > 2


def test_only_precedences_that_can_matter_get_a_solve(no_forks):
    told = pcarb.explain(pcarb.plane_instance(100, precedences=30, seed=1))
    assert all(price.least == price.most for price in told.prices)
    assert told.solves < 20 and told.prices[0].least > 0 == told.prices[-1].most


@pytest.mark.slow
def test_without_a_proof_each_price_is_a_range_that_holds_the_true_one(no_forks, plug_in):
    body = "from pcarb.models import cycle\nfrom dataclasses import replace\n"
    body += "def solve(run):\n    inner = replace(run, options=cycle.OPTIONS, on_progress=id)\n"
    body += "    cycle.solve(inner)\n    run.offer(inner.solution.parent)\n"
    body += "    run.prove(0.8 * inner.bound)"
    plug_in("weak", body, "pcmca-wt")
    instance = pcarb.random_instance(8, precedence_density=0.2, seed=3)
    exact, loose = (pcarb.explain(instance, model=model) for model in ("cycle", "weak"))
    ranges = {price[:2]: price[2:] for price in loose.prices}
    assert all(ranges[p[:2]][0] <= p.least <= ranges[p[:2]][1] for p in exact.prices)
    assert loose.total[0] < exact.total[0] < loose.total[1]
    assert "Each range is proved" in str(loose) and "range" not in str(exact)


def test_the_command_names_the_conflict_and_solve_points_to_it(no_forks, cli):
    arcs = "r>a:1 r>b:1 a>c:1 b>c:1 r>d:1"
    pcarb.write_instance(network(arcs, "c<a c<b d<a"), "n.json")
    assert "pcarb explain names the precedences" in cli("solve", "n.json")[1]
    assert cli("explain", "n.json")[1].splitlines()[:3] == [
        "There is no tree, since these 2 precedences conflict:",
        "  c before a",
        "  c before b",
    ]
    with warnings.catch_warnings(action="ignore"):
        told = cli("explain", "n.json", "--forbid", "r", "d")[1]
    assert "even without precedences: with the links as asked, no path" in told
