"""Separate the path cuts of docs/cycle.md: the path-flow LP, projected onto x and the waits."""

import numpy as np

from pcarb.graphs.graph import Graph, precedence_table, subgraph, successor_mask
from pcarb.graphs.potentials import flow_potentials
from pcarb.kernels.jit import Flags, Floats
from pcarb.methods.branch_and_cut.cuts import ListedCut, LpPoint
from pcarb.methods.waiting.settings import CutsSettings


class PathSeparator:
    """Finds the path cuts that an LP point violates.

    For s before t: the path to t, with its waits, is at least as long as the path to s.
    """

    def __init__(self, graph: Graph, typical_cost: float, settings: CutsSettings) -> None:
        self.most = min(settings.most_paths, 1 + settings.path_entries_per_round // len(graph.cost))
        self.graph, self.least_violation = graph, settings.least_path_violation * typical_cost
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
            cuts.append(ListedCut(arcs, np.minimum(terms[arcs], rhs), waiting, rhs))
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


def _deviation(graph: Graph, k: int, times: Floats, sign: int) -> Floats:
    """How much each arc, on the path to k, can make k earlier (1) or later (-1) than `times`."""
    excess = sign * (times[graph.head] - times[graph.tail] - graph.cost)
    return np.maximum(excess, 0) * _on_path_to(graph, k)


def _on_path_to(graph: Graph, k: int) -> Flags:
    successor = successor_mask(graph, k)
    return ~(successor[graph.tail] | successor[graph.head]) & (graph.tail != k)
