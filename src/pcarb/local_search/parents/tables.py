"""An instance as the annealing sees it, with the root as vertex 0."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph, cost_matrix, precedence_table
from pcarb.graphs.ties import Ties
from pcarb.kernels.jit import FlagTable, FloatTable, Ints


class MoveTables(NamedTuple):
    """An instance as the tables that the moves on parents look up.

    `parents[parent_start[j]:parent_start[j + 1]]` are j's possible parents, cheapest first. Its
    direct successors are listed likewise, as `Ties` has them with `lead`.
    """

    cost: FloatTable
    precedes: FlagTable
    parent_start: Ints
    parents: Ints
    successor_start: Ints
    successors: Ints
    predecessors: Ints
    lead: Ints


class AnnealingInstance:
    """The move tables, their `vertices` by the graph's numbers, and what the arcs cost."""

    def __init__(self, graph: Graph, ties: Ties) -> None:
        first = np.delete(graph.start[:-1], graph.root)
        fourth = np.minimum(first + 3, np.delete(graph.start[1:], graph.root) - 1)
        self.cheapest_arcs = graph.cost[first].sum()
        self.arc_spacing = np.median(graph.cost[fourth] - graph.cost[first])
        self.vertices = np.append(graph.root, np.delete(np.arange(graph.size), graph.root))
        self._place, table = np.argsort(self.vertices), np.ix_(self.vertices, self.vertices)
        sources, targets = self._place[ties.pairs[ties.pairs[:, 0] != graph.root]].T
        by_source = np.argsort(sources, kind="stable")
        self.tables = MoveTables(
            cost_matrix(graph)[table],
            precedence_table(graph)[table],
            np.append(0, np.cumsum(np.diff(graph.start)[self.vertices])),
            self._place[graph.tail],
            sources[by_source].searchsorted(np.arange(graph.size + 1)),
            targets[by_source],
            np.bincount(targets, minlength=graph.size),
            self._place[ties.lead[self.vertices]],
        )

    def inside(self, tree: Ints) -> Ints:
        """The tree by the tables' numbers."""
        return np.append(-1, self._place[tree[self.vertices[1:]]])
