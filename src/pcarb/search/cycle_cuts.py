"""Separate the cycle cuts of docs/cycle.md."""

import numpy as np

from pcarb.kernels.graph import Graph, subgraph
from pcarb.kernels.jit import IntTable
from pcarb.kernels.timing_cycles import candidate_steps, cycle_row, violated_cycles
from pcarb.search.cuts import Cut, Point, WaitCut
import os
_LONGEST = int(os.environ.get("LONG",24))
_CAPS = eval(os.environ.get("CAPS","(0.25, 1, 4, 16)"))
MOST=int(os.environ.get("MOST",30))

class CycleSeparator:
    def __init__(self, graph: Graph, pairs: IntTable, typical_cost: float) -> None:
        self.graph = graph
        self.caps = [typical_cost * factor for factor in _CAPS]
        # With R closed, a vertex has more predecessors than any of its predecessors has.
        self.pairs = pairs[np.argsort(graph.precedes.sum(axis=0)[pairs[:, 0]], kind="stable")]

    def __call__(self, point: Point) -> list[Cut]:
        support = subgraph(self.graph, point.arcs)
        steps = candidate_steps(support)
        scores: dict[tuple[int, ...], float] = {}
        for cap in self.caps:
            found = violated_cycles(support, point.x, point.wait, steps, self.pairs, cap, _LONGEST)
            violation, walks = found
            for origin in violation.nonzero()[0]:
                walk = sorted(step for step in walks[origin].tolist() if step >= 0)
                scores[tuple(walk)] = violation[origin] / len(walk)
        best = sorted(scores, key=scores.__getitem__, reverse=True)[:MOST]
        return [WaitCut(*cycle_row(self.graph, steps, np.array(walk))) for walk in best]
