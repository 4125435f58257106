"""The paper's M: a number that no entry time of some optimal solution exceeds."""

import numpy as np

from pcarb.graphs.graph import Graph, dearest_tree_cost, successors
from pcarb.problem.solution import PCMCA_WT


def largest_number(graph: Graph, problem: str) -> float:
    """The largest coefficient that a formulation is expected to hand to SCIP."""
    return max(float(graph.cost.max(initial=0)), big_m(graph) if problem == PCMCA_WT else 0.0)


def big_m(graph: Graph) -> float:
    """The cost of the nearest-neighbour path, or of the dearest tree if that path gets stuck."""
    leaving = np.argsort(graph.tail, kind="stable")
    start = graph.tail[leaving].searchsorted(np.arange(graph.size + 1))
    waiting_for = np.bincount(graph.after, minlength=graph.size)
    vertex, total = graph.root, 0.0
    for _ in range(graph.size - 1):
        waiting_for[vertex] = -1
        waiting_for[successors(graph, vertex)] -= 1
        arcs = leaving[start[vertex] : start[vertex + 1]]
        arcs = arcs[waiting_for[graph.head[arcs]] == 0]
        if not len(arcs):
            return dearest_tree_cost(graph)
        nearest = arcs[graph.cost[arcs].argmin()]
        vertex, total = graph.head[nearest], total + graph.cost[nearest]
    return float(total)
