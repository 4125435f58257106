"""An instance as the waiting-time heuristics see it."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph, cost_matrix, precedence_table
from pcarb.graphs.jit import FlagTable, FloatTable, Ints, IntTable


class Landscape(NamedTuple):
    """`cost` is the full matrix; j's direct successors are `successor[start[j]:start[j + 1]]`."""

    graph: Graph
    cost: FloatTable
    precedes: FlagTable
    start: Ints
    successor: Ints
    predecessors: Ints


def build_landscape(graph: Graph, pairs: IntTable) -> Landscape:
    """`pairs` are sorted precedences that imply all the others."""
    start = pairs[:, 0].searchsorted(np.arange(graph.size + 1))
    predecessors = np.bincount(pairs[:, 1], minlength=graph.size)
    return Landscape(
        graph, cost_matrix(graph), precedence_table(graph), start, pairs[:, 1].copy(), predecessors
    )
