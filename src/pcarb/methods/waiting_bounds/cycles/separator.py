"""Separate the cycle cuts of docs/cycle.md."""

import numpy as np

from pcarb.graphs.graph import Graph, precedence_table, subgraph
from pcarb.graphs.jit import IntTable
from pcarb.methods.branch_and_cut.cuts import Cut, Point, WaitCut
from pcarb.methods.waiting_bounds.cycles.walks import candidate_steps, cycle_row, violated_cycles

_LONGEST = 16
_MOST_CUTS = 40
# Guesses of a cycle's gain, in typical arc costs. A whole point has no shares to weigh.
_CAPS = (0.5, 3)
_CAP_IF_INTEGRAL = 100


class CycleSeparator:
    def __init__(self, graph: Graph, pairs: IntTable, typical_cost: float) -> None:
        self.graph, self.precedes = graph, precedence_table(graph)
        self.typical_cost = typical_cost
        # With R closed, a vertex has more predecessors than any of its predecessors has.
        self.pairs = pairs[np.argsort(self.precedes.sum(axis=0)[pairs[:, 0]], kind="stable")]

    def __call__(self, point: Point) -> list[Cut]:
        support = subgraph(self.graph, point.arcs)
        steps = candidate_steps(support, self.precedes)
        scores: dict[tuple[int, ...], float] = {}
        for factor in (*_CAPS, _CAP_IF_INTEGRAL) if point.integral else _CAPS:
            cap = factor * self.typical_cost
            found = violated_cycles(support, point.x, point.wait, steps, self.pairs, cap, _LONGEST)
            violation, walks = found
            for origin in violation.nonzero()[0]:
                walk = sorted(step for step in walks[origin].tolist() if step >= 0)
                scores[tuple(walk)] = violation[origin] / len(walk)
        best = sorted(scores, key=scores.__getitem__, reverse=True)[:_MOST_CUTS]
        return [WaitCut(*cycle_row(self.graph, steps, np.array(walk))) for walk in best]
