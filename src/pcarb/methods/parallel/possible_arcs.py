"""The arcs that a better tree may still use. Any unit can rule some out, and all see that."""

import numpy as np

from pcarb.graphs.graph import Graph, subgraph
from pcarb.kernels.jit import Flags, Floats
from pcarb.run import Run

_ROUNDING = 1e-9


class PossibleArcs:
    """A tree that beats the run's costs at least the `least_cost` of each of its arcs.

    So the set also shrinks by itself, whenever a better tree is found.
    """

    def __init__(self, run: Run) -> None:
        self.run = run
        self.least_cost, self.version = np.zeros(len(run.graph.cost)), 0

    def learn(self, least_cost: Floats, arcs: Flags | slice = slice(None)) -> None:
        if (least_cost > (known := self.least_cost[arcs])).any():
            self.least_cost[arcs], self.version = np.maximum(known, least_cost), self.version + 1

    def mask(self, budget: float | None = None) -> Flags:
        """Of the arcs for trees within the budget, or any better ones. Each vertex keeps one."""
        graph, most = self.run.graph, self.run.cutoff if budget is None else budget
        possible = self.least_cost <= most * (1 + _ROUNDING)
        stranded = np.bincount(graph.head[possible], minlength=graph.size) == 0
        possible[graph.start[:-1][stranded & (np.diff(graph.start) > 0)]] = True
        return possible

    def graph(self, budget: float | None = None) -> Graph:
        return subgraph(self.run.graph, self.mask(budget))
