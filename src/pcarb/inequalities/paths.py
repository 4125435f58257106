"""Separate the path cuts of docs/cycle.md: the path-flow LP, projected onto x and the waits."""

import numpy as np

from pcarb.graphs.graph import Graph, precedence_table, subgraph, successor_mask
from pcarb.graphs.potentials import flow_potentials
from pcarb.inequalities.rows import ListedCut, LpPoint
from pcarb.kernels.jit import Flags, Floats

# Path cuts are dense, and finding them takes a table over the pairs of vertices.
MOST_VERTICES, MOST_ARCS = 2500, 40_000
_MOST_CUTS, _ENTRIES_PER_ROUND = 15, 25_000
# In typical costs.
_LEAST_VIOLATION = 0.02
_WEIGHT_OF_THE_LATEST = 0.07


class PathSeparator:
    """Finds the path cuts that an LP point violates.

    For s before t: the path to t, with its waits, is at least as long as the path to s.
    """

    def __init__(self, graph: Graph, typical_cost: float) -> None:
        self.most = min(_MOST_CUTS, 1 + _ENTRIES_PER_ROUND // len(graph.cost))
        self.graph, self.least_violation = graph, _LEAST_VIOLATION * typical_cost
        self.pairs = precedence_table(graph)
        self.pairs[graph.root] = False
        self.work = 0.0

    def __call__(self, point: LpPoint) -> list[ListedCut]:
        graph = self.graph
        support = subgraph(graph, point.arcs)
        shortest, longest = np.full(graph.size, -np.inf), np.full(graph.size, np.inf)
        early, late = {}, {}
        self.work += (self.pairs.any(axis=0).sum() + self.pairs.any(axis=1).sum()) * (
            80_000 + 300 * len(point.x)
        )
        for s in np.flatnonzero(self.pairs.any(axis=1)).tolist():
            early[s] = self._times(support, point, s, 1)
            shortest[s] = early[s][s] - _deviation(support, s, early[s], 1) @ point.x
        for t in np.flatnonzero(self.pairs.any(axis=0)).tolist():
            late[t] = self._times(support, point, t, -1)
            longest[t] = late[t][t] + _deviation(support, t, late[t], -1) @ point.x
            longest[t] += point.wait[~successor_mask(graph, t)].sum()
        violation = np.where(self.pairs, shortest[:, None] - longest, 0)
        cuts: list[ListedCut] = []
        while len(cuts) < self.most and violation.max() > self.least_violation:
            s, t = divmod(int(violation.argmax()), graph.size)
            violation[:, t] = 0
            rhs = early[s][s] - late[t][t]
            terms = _deviation(graph, s, early[s], 1) + _deviation(graph, t, late[t], -1)
            arcs = np.flatnonzero(terms > 0)
            waiting = np.flatnonzero(
                ~successor_mask(graph, t) & (np.arange(graph.size) != graph.root)
            )
            reason = "path", s, t, early[s], late[t]
            cuts.append(ListedCut(arcs, np.minimum(terms[arcs], rhs), waiting, rhs, reason))
        return cuts

    def _times(self, support: Graph, point: LpPoint, k: int, sign: int) -> Floats:
        """Potentials of the cheapest (sign 1) or dearest (-1) unit flow to k within x."""
        allowed = _on_path_to(support, k)
        supply = np.zeros(support.size)
        supply[support.root], supply[k] = 1, -1
        potential = flow_potentials(
            support.tail[allowed],
            support.head[allowed],
            sign * support.cost[allowed],
            point.x[allowed],
            supply,
            np.zeros(support.size),
        )
        return sign * (potential - potential[support.root])


class AveragedPathSeparator(PathSeparator):
    """LP solutions jump about, so it first tries their running mean, whose cuts hold for many."""

    def __init__(self, graph: Graph, typical_cost: float) -> None:
        super().__init__(graph, typical_cost)
        self.average, self.average_wait = np.zeros(len(graph.cost)), np.zeros(graph.size)

    def __call__(self, point: LpPoint) -> list[ListedCut]:
        x = np.zeros(len(self.average))
        x[point.arcs] = point.x
        weight = _WEIGHT_OF_THE_LATEST if self.average.any() else 1.0
        self.average += weight * (x - self.average)
        self.average_wait = (1 - weight) * self.average_wait + weight * point.wait
        arcs = np.flatnonzero(self.average > 1e-3)
        of_mean = super().__call__(LpPoint(arcs, self.average[arcs], self.average_wait))
        found = [cut for cut in of_mean if cut.violation(x, point.wait) > 0.001 * cut.rhs]
        return found or super().__call__(point)


def _deviation(graph: Graph, k: int, times: Floats, sign: int) -> Floats:
    """How much each arc, on the path to k, can make k earlier (1) or later (-1) than `times`."""
    excess = sign * (times[graph.head] - times[graph.tail] - graph.cost)
    return np.maximum(excess, 0) * _on_path_to(graph, k)


def _on_path_to(graph: Graph, k: int) -> Flags:
    successor = successor_mask(graph, k)
    return ~(successor[graph.tail] | successor[graph.head]) & (graph.tail != k)
