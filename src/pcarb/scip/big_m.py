"""The paper's M: a number that no entry time of some optimal solution exceeds."""

import numpy as np

from pcarb.graphs.graph import Graph, cost_matrix, dearest_tree_cost


def big_m(graph: Graph) -> float:
    """The cost of the nearest-neighbour path, or of the dearest tree if that path gets stuck."""
    cost = cost_matrix(graph)
    waiting_for = graph.precedes.sum(axis=0)
    vertex, total = graph.root, 0.0
    for _ in range(graph.size - 1):
        cost[:, vertex] = np.inf
        waiting_for -= graph.precedes[vertex]
        steps = np.where(waiting_for == 0, cost[vertex], np.inf)
        vertex = int(steps.argmin())
        total += steps[vertex]
    return float(total) if total < np.inf else dearest_tree_cost(graph)
