"""Several sources, priority classes and optional vertices, alone and together."""

import math
from itertools import product
from random import Random

import pytest
from helpers import THOROUGH, network

import pcarb
from pcarb import CheckError, InputError, Solution
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.small_instances import small_instance

WELLS = network("r>a:3 a>b:10 b>a:10 w>b:2 b>c:4 a>j:1 j>c:9").with_root(["r", "w"])


def planned(seed, sources, classes, optional):
    instance, random = small_instance(seed), Random(seed)
    others = [name for name in instance.names if name != instance.root]
    if classes:
        instance = instance.changed(precedences=instance.precedences[: seed % 2])
    if sources:
        instance = instance.with_root([instance.root, *random.sample(others, 1 + len(others) // 6)])
    if classes:
        ranks = {name: random.randint(1, 3) for name in others if random.random() < 0.7}
        instance = instance.with_priorities(ranks)
    return instance.with_served(random.sample(others, len(others) // 2)) if optional else instance


@pytest.mark.parametrize("kinds", list(product([0, 1], repeat=3))[1:], ids=str)
@pytest.mark.slow
def test_they_agree_with_enumeration(no_forks, kinds):
    timed = [] if kinds[2] else [("cycle", "pcmca-wt"), ("da", "pcmca-wt")]
    solved = 0
    for seed, (model, problem) in product(
        range(30 * THOROUGH), [("ascent", "pcmca"), ("set", "pcmca"), *timed]
    ):
        if seed >= 8 * THOROUGH and model in ("set", "da"):
            continue
        instance = planned(seed, *kinds)
        try:
            result, best = pcarb.solve(instance, model=model), enumerated_optimum(instance, problem)
        except InputError as error:
            assert "must precede the source" in str(error), seed
            continue
        if best == math.inf:
            assert result.status == "infeasible", seed
        else:
            assert (result.status, result.objective) == ("optimal", pytest.approx(best)), seed
            assert pcarb.check(instance, result.solution) == pytest.approx(best)
            solved += 1
    assert solved > 20


def test_the_result_names_each_source_and_no_added_vertex():
    result = pcarb.solve(WELLS.with_served("ac"))
    assert (result.objective, result.parent) == (9, {"a": "r", "b": "w", "c": "b"})
    assert result.source == {"r": "r", "a": "r", "w": "w", "b": "w", "c": "w"}
    assert result.to_frame()["source"].to_list() == ["r", "r", "w", "w", "w", None]
    assert set(result.to_networkx()) == set("rawbc")


def test_each_source_feeds_from_time_0_so_each_child_waits_for_itself():
    instance = network("r>a:9 w>b:1 w>c:1", "a<b a<c").with_root(["r", "w"])
    result = pcarb.solve(instance, "pcmca-wt")
    assert (result.objective, result.entry_time["w"]) == (27, 0)


def test_optional_vertices_with_waiting_times_are_refused_with_the_reason():
    with pytest.raises(InputError, match="would charge waits"):
        pcarb.solve(WELLS.with_served("a"), "pcmca-wt")


@pytest.mark.parametrize(
    ("parent", "cause"),
    [
        ((-1, 0, 3, -1, -1, -1), "'c' has no parent"),
        ((-1, 0, -1, -1, 2, -1), "'c' hangs from 'b', which has no parent"),
        ((-1, 0, 3, 2, 2, -1), "the root 'w' has a parent"),
    ],
)
def test_the_checker_knows_what_must_be_served(parent, cause):
    with pytest.raises(CheckError, match=cause):
        pcarb.check(WELLS.with_served("ac"), Solution(parent, 9))


def test_starts_and_forced_links_are_in_the_users_terms(no_forks):
    instance = WELLS.with_served("ac")
    forced = pcarb.solve(instance, force=[("a", "j")], forbid=[("b", "c")])
    assert (forced.objective, forced.parent) == (13, {"a": "r", "j": "a", "c": "j"})
    assert pcarb.solve(instance, start=forced).objective == 9
    with pytest.warns(pcarb.InputWarning, match="repair"):
        assert pcarb.solve(WELLS.with_served("abc"), start=forced).objective == 9


def test_explain_prices_and_finds_conflicts(no_forks):
    instance = WELLS.with_served("abc").with_priorities({"c": 1, "b": 2})
    assert pcarb.explain(instance).prices == (("c", "b", 6, 6, 6),)
    stuck = pcarb.explain(instance.with_precedences([("c", "a")]))
    assert set(stuck.conflict) == {("c", "b"), ("c", "a")}


@pytest.mark.parametrize("view", ["map", "tree", "paths", "timeline"])
def test_each_view_draws_the_users_vertices_alone(no_forks, view):
    instance = WELLS.with_priorities({"a": 1, "c": 2}).changed(
        coordinates=[[k, k % 2] for k in range(6)]
    )
    instance = instance if view == "timeline" else instance.with_served("ac")
    result = pcarb.solve(instance, "pcmca-wt" if view == "timeline" else "pcmca")
    ax = result.draw(view=view).axes[0]
    texts = ax.get_yticklabels() if view in ("paths", "timeline") else ax.texts
    names = {name for text in texts if (name := text.get_text().split()[0]).isalpha()}
    assert set("rwac") <= names <= set("rwabc" + "j" * (view == "timeline"))
