"""Against networkx and a general LP solver, beyond the sizes that can be enumerated."""

import networkx as nx
import numpy as np
import pytest
from helpers import THOROUGH
from scipy.optimize import linprog

import pcarb
from pcarb.graphs.dominators import dominator_tree
from pcarb.graphs.graph import build_graph
from pcarb.graphs.timing import least_waiting


def test_the_dominators_and_the_arcs_that_they_rule_out():
    reached = 0
    for seed in range(150 * THOROUGH):
        random = np.random.default_rng(seed)
        size = int(random.integers(2, 60))
        arcs = [(random.integers(max(0, v - 4), v), v) for v in range(1, size - seed % 9 // 8)]
        arcs += random.integers(size, size=(random.integers(size), 2)).tolist()
        named = [(int(i), int(j), 1) for i, j in arcs]
        graph = build_graph(pcarb.Instance.from_arcs(named, 0, vertices=range(size)))
        whole = nx.DiGraph([(0, 0), *zip(graph.tail.tolist(), graph.head.tolist(), strict=True)])
        above, found = {**nx.immediate_dominators(whole, 0), 0: -1}, dominator_tree(graph)
        assert (found is None) == (len(above) < size)
        if found:
            reached += 1
            assert found.parent.tolist() == [above[v] for v in range(size)]
            tree = nx.DiGraph([(u, v) for v, u in above.items()])
            back = [nx.has_path(tree, j, i) for i, j in zip(graph.tail, graph.head, strict=True)]
            assert (~found.usable).tolist() == back
    assert reached > 100


@pytest.mark.parametrize("unit", [1, 0.1, 1e7 / 3])
def test_the_least_waiting_is_that_of_the_lp(unit):
    timed = 0
    for seed in range(120 * THOROUGH):
        random = np.random.default_rng(seed)
        size = int(random.integers(3, 80))
        reach = random.choice([2, 6, size])
        parent = np.array([-1, *(random.integers(max(0, v - reach), v) for v in range(1, size))])
        whole = random.integers(0, 20, size) * (random.random(size) < 0.8) * (parent >= 0)
        pays = (parent >= 0) & (random.random(size) < random.choice([0.7, 1]))
        pairs = random.integers(size, size=(random.integers(1, size), 2))
        pairs = np.unique(np.sort(pairs) if seed % 5 else pairs, axis=0)
        pairs = pairs[pairs[:, 0] != pairs[:, 1]]
        at = np.eye(size)
        spans, lags = at[1:] - at[parent[1:]], at[pairs[:, 1]] - at[pairs[:, 0]]
        least = np.append(whole[1:], np.zeros(len(pairs)))
        rows, bounds = np.vstack([spans, lags]), [(0, 0)] + [(0, None)] * (size - 1)
        lp = linprog(pays[1:] @ spans, -rows, -least, bounds=bounds)
        found = least_waiting(parent, unit * whole.astype(float), pays, pairs)
        assert (found is not None) == lp.success, seed
        if found:
            timed += lp.fun > whole @ pays
            assert found.waiting / unit == pytest.approx(lp.fun - whole @ pays, abs=1e-8), seed
            assert pays[1:] @ spans @ found.time / unit == pytest.approx(lp.fun, abs=1e-8)
            assert (rows @ found.time / unit >= least - 1e-9).all()
    assert timed > 45
