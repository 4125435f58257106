"""A compact CP-SAT model for PCMCA-WT, as a peer: parents, entry times and waits."""

import math

import numpy as np

from pcarb.graphs.graph import dearest_tree_cost
from pcarb.graphs.greedy.in_order import tree_in_order
from pcarb.methods.cp_sat import TreeModel
from pcarb.run import Run

PROBLEM = "pcmca-wt"
# Of four combinations, this had the smallest gap at 3 s on three of four comparable files.
OPTIONS = {"linearization_level": 2, "optimize_with_core": False, "presolve": True}

# CP-SAT may refute a cycle of times one unit at a time, so there must not be too many.
_HORIZON_BITS = 19


def solve(run: Run) -> None:
    graph = run.graph
    # It starts from the same greedy tree as our method.
    start, cost = tree_in_order(graph, graph.cost, True)
    if cost < math.inf:
        run.offer(start)
    # Some best timing has no time above the optimum, or above the cost of its tree's arcs.
    latest = min(run.objective, dearest_tree_cost(graph))
    grid = 2.0 ** (_HORIZON_BITS - math.frexp(latest)[1])
    tree = TreeModel(run, min(grid, 1.0) if run.whole_costs else grid)
    # Times already order the two ends of an arc that takes time.
    tree.add_tree(watched=np.flatnonzero(tree.cost == 0))
    model, x, horizon = tree.model, tree.x, math.ceil(latest * tree.grid)

    limits = [0 if j == graph.root else horizon for j in range(graph.size)]
    d, w = ([model.new_int_var(0, limit, "") for limit in limits] for _ in range(2))
    arcs = zip(x, graph.tail.tolist(), graph.head.tolist(), tree.cost.tolist(), strict=True)
    for chosen, i, j, c in arcs:
        run.check_time()
        model.add(d[j] >= d[i] + c).only_enforce_if(chosen)
        model.add(d[j] <= d[i] + c + w[j]).only_enforce_if(chosen)
    for s, t in run.timing_pairs.tolist():
        model.add(d[t] >= d[s])
    tree.minimise(tree.arc_cost() + sum(w))
