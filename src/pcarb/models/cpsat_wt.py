"""A compact CP-SAT model for PCMCA-WT, as a peer: parents, entry times and waits."""

import math

import numpy as np

from pcarb.graphs.graph import dearest_tree_cost
from pcarb.graphs.ordered_tree import ordered_tree
from pcarb.methods.cp_sat import TreeModel
from pcarb.run import Run

PROBLEM = "pcmca-wt"
# The best of the settings tried; see docs/cycle-results.md.
OPTIONS = {"linearization_level": 2, "optimize_with_core": False, "presolve": True}


def solve(run: Run) -> None:
    graph, tree = run.graph, TreeModel(run)
    # Times already order the two ends of an arc that takes time.
    tree.add_tree(watched=np.flatnonzero(tree.cost == 0))
    model, x = tree.model, tree.x

    # It starts from the same greedy tree as our method.
    start, cost = ordered_tree(graph, graph.cost, True)
    if cost < math.inf:
        run.offer(start)
        for variable, used in zip(x, (start[graph.head] == graph.tail).tolist(), strict=True):
            model.add_hint(variable, used)

    # Some best timing has no time above the optimum, or above the cost of its tree's arcs.
    horizon = math.ceil(min(run.objective, dearest_tree_cost(graph)) * tree.grid)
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
