"""The paper's M: a number that no entry time of some optimal solution exceeds."""

import numpy as np

from pcarb.graphs.graph import Graph, dearest_tree_cost, sets_of, successors
from pcarb.kernels.jit import Ints
from pcarb.problem.solution import PCMCA_WT


def largest_number(graph: Graph, problem: str) -> float:
    """The largest coefficient that a formulation is expected to hand to SCIP."""
    return max(float(graph.cost.max(initial=0)), big_m(graph) if problem == PCMCA_WT else 0.0)


def big_m(graph: Graph) -> float:
    """The cost of the nearest-neighbour path, or of the dearest tree if that path gets stuck."""
    path = nearest_neighbour_path(graph)
    return dearest_tree_cost(graph) if path is None else float(sum(graph.cost[path].tolist()))


def nearest_neighbour_path(graph: Graph) -> Ints | None:
    """Its arcs. Each leads to the nearest vertex whose predecessors are all on the path."""
    leaving = np.argsort(graph.tail, kind="stable")
    start = graph.tail[leaving].searchsorted(np.arange(graph.size + 1))
    waiting_for = sets_of(graph).predecessor_counts()
    vertex, path = graph.root, []
    for _ in range(graph.size - 1):
        waiting_for[vertex] = -1
        waiting_for[successors(graph, vertex)] -= 1
        arcs = leaving[start[vertex] : start[vertex + 1]]
        arcs = arcs[waiting_for[graph.head[arcs]] == 0]
        if not len(arcs):
            return None
        path.append(arcs[graph.cost[arcs].argmin()])
        vertex = graph.head[path[-1]]
    return np.array(path, np.int64)
