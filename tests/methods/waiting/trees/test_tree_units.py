from itertools import islice

import numpy as np
import pytest
from helpers import THOROUGH, network, run, waiting_state

import pcarb
from pcarb.local_search.parents.annealing import time_quickly
from pcarb.local_search.parents.tables import AnnealingInstance
from pcarb.methods.waiting import heuristic
from pcarb.methods.waiting.trees import timeline
from pcarb.methods.waiting.trees.polish import polish
from pcarb.verification.glued_instances import glued_instance

TREE_UNITS = {unit.name: unit.work for unit in heuristic.TREE_UNITS}
ORDERED = pcarb.random_instance(70, precedence_density=0.85, seed=2)


@pytest.mark.parametrize("unit", ["beam", "timeline", "annealing"])
def test_each_search_alone_improves_much_on_the_greedy_tree(unit):
    state = waiting_state(ORDERED)
    greedy = state.run.objective
    list(islice(TREE_UNITS[unit](state), 800 if unit == "beam" else 120))
    assert pcarb.check(ORDERED, state.run.solution) < 0.9 * greedy


def test_a_hint_is_followed_once():
    state = waiting_state(ORDERED)
    greedy, unit = state.run.objective, TREE_UNITS["hints"](state)
    assert all(step.idle for step in islice(unit, 3))
    state.hints.append(np.array(run("ascent", ORDERED).solution.parent))
    assert list(islice(unit, 40))[-1].idle
    assert state.run.objective < greedy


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
    state = waiting_state(network(arcs, precedences))
    state.run.solution = None
    list(polish(state, np.array(start)))
    assert state.run.objective == cost


def with_cycles(instance, count):
    """Some vertices that are close in a good tree's times, but not related, become ties."""
    state = waiting_state(instance)
    parent, order = state.run.solution.parent, np.argsort(state.run.solution.entry_time)[1:]
    table, pairs = state.order.no_later, []
    for s, t in order[: len(order) // 2 * 2].reshape(-1, 2).tolist():
        if not (table[s, t] or table[t, s] or parent[s] == t or parent[t] == s):
            pairs += [(s, t), (t, s)]
    assert len(pairs) >= 2 * count
    return instance.with_pairs(pairs[: 2 * count])


@pytest.mark.parametrize("unit", ["beam", "timeline", "annealing"])
def test_each_search_works_where_r_has_cycles(unit):
    instance = with_cycles(ORDERED, 6)
    state = waiting_state(instance)
    greedy = state.run.objective
    list(islice(TREE_UNITS[unit](state), 800 if unit == "beam" else 120))
    assert pcarb.check(instance, state.run.solution) < 0.9 * greedy


def test_the_quick_timing_of_ties_is_a_valid_timing():
    instance = with_cycles(ORDERED, 6)
    state = waiting_state(instance)
    tree = np.array(state.run.solution.parent)
    value, time = time_quickly(AnnealingInstance(state.graph, state.ties).tables, tree)
    assert pcarb.check(instance, pcarb.Solution(tuple(tree), value, tuple(time))) == value


def plane_with_twins(seed, size=50):
    random = np.random.default_rng(seed)
    points = random.random((size, 2))
    points[random.integers(1, size, 8)] = points[[0, 0, *random.integers(size, size=6)]]
    order = random.permutation(np.arange(1, size)).tolist()
    pairs = [(s, t) for k, s in enumerate(order) for t in order[k + 1 :] if random.random() < 0.3]
    return pcarb.Instance.from_matrix(np.linalg.norm(points[:, None] - points, axis=2), 0, pairs)


def test_every_state_of_the_timeline_is_a_solution_at_the_cost_that_it_counts(monkeypatch):
    walk, seen = timeline.anneal_line, []

    def checked(rules, line, *rest):
        result = walk(rules, line, *rest)
        assert (np.diff(line.time[line.order]) >= -rules.noise).all()
        assert (line.place[line.order] == 2 * np.arange(len(line.order))).all()
        before, after = state.run.instance.precedences.T
        assert (line.time[before] <= line.time[after] + rules.noise).all()
        assert line.span[line.order[1:]] == pytest.approx(
            (line.time - line.time[line.parent])[line.order[1:]], abs=1e-6
        )
        seen.append(state.run.offer(line.parent) <= line.span.sum() * (1 + 1e-9))
        return result

    monkeypatch.setattr(timeline, "anneal_line", checked)
    for seed in range(10 * THOROUGH):
        tied = with_cycles(ORDERED, seed % 6 + 1)
        for instance in (plane_with_twins(seed), glued_instance(seed, "pcmca-wt")[0], tied):
            if (state := waiting_state(instance)).run.solution:
                list(timeline.anneal_times(state, state.run.solution, 2.0, 3e6))
    assert all(seen) and len(seen) > 200
