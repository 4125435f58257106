from itertools import islice

import numpy as np
import pytest
from helpers import network, run, sharing

import pcarb
from pcarb.methods.waiting.trees.annealing.landscape import Terrain
from pcarb.methods.waiting.trees.annealing.walk import anneal, time_quickly
from pcarb.methods.waiting.trees.polish import polish
from pcarb.methods.waiting.trees.units import TREE_UNITS

ORDERED = pcarb.random_instance(70, precedence_density=0.85, seed=2)


@pytest.mark.parametrize("unit", ["beam", "stretches", "annealing"])
def test_each_search_alone_improves_much_on_the_greedy_tree(unit):
    shared = sharing(ORDERED)
    greedy = shared.run.objective
    list(islice(TREE_UNITS[unit](shared), 800 if unit == "beam" else 120))
    assert pcarb.check(ORDERED, shared.run.solution) < 0.9 * greedy


def test_a_hint_is_followed_once():
    shared = sharing(ORDERED)
    greedy, unit = shared.run.objective, TREE_UNITS["hints"](shared)
    assert all(step.idle for step in islice(unit, 3))
    shared.hints.append(np.array(run("ascent", ORDERED).solution.parent))
    assert list(islice(unit, 40))[-1].idle
    assert shared.run.objective < greedy


@pytest.mark.parametrize(
    ("arcs", "precedences", "start", "cost"),
    [
        # t waits for s, and by then m is a younger parent than r.
        ("r>m:4 r>s:5 r>t:1 m>t:1", "s<t", [-1, 0, 0, 0], 10),
        # Growing by the cheapest arc misses the cheapest branches.
        ("r>a:3 r>b:4 b>a:0", "", [-1, 0, 0], 4),
    ],
)
def test_polishing(arcs, precedences, start, cost):
    shared = sharing(network(arcs, precedences))
    shared.run.solution = None
    list(polish(shared, np.array(start)))
    assert shared.run.objective == cost


@pytest.mark.parametrize("first", [1, 20, 45])
def test_what_a_stretch_saves_the_whole_tree_saves(first):
    shared = sharing(ORDERED)
    solution, terrain = shared.run.solution, Terrain(shared.graph, shared.run.timing_pairs)
    tree, time = np.array(solution.parent), np.array(solution.entry_time)
    order = np.concatenate([[0], time_quickly(terrain.whole[0], tree)[2][:-1]])
    free = order[first : first + 25]
    land, vertices = terrain.stretch(tree, time, order[:first], free)
    start = np.array([-1] * land.pinned + [vertices.tolist().index(tree[v]) for v in free])
    best = start.copy()
    value, _ = anneal(land, start.copy(), best, 20_000, 3.0, 0.9998, 1)
    saved = time_quickly(land, start)[0] - value
    tree[free], time[free] = (
        vertices[best[land.pinned :]],
        time_quickly(land, best)[1][land.pinned : -1],
    )
    time[order[first + 25 :]] += time_quickly(land, best)[1][-1]
    changed = pcarb.Solution(tuple(tree), (time - time[tree])[1:].sum(), tuple(time))
    assert 0 < solution.objective - pcarb.check(ORDERED, changed) <= saved
