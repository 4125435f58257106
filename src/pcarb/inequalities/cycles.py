"""Separate the cycle cuts of docs/cycle.md."""

import numpy as np

from pcarb.graphs.graph import Graph, sets_of, subgraph
from pcarb.graphs.greedy.prim import precedence_bits
from pcarb.inequalities.rows import ListedCut, LpPoint
from pcarb.inequalities.walks import ArcSteps, candidate_steps, cycle_row, violated_cycles
from pcarb.kernels.jit import IntTable
from pcarb.run import Run

_LONGEST = 16
_MOST_CUTS = 40
_MOST_WORK = 50_000_000
# Guesses of a cycle's gain, in typical arc costs. A whole point has no shares to weigh.
_CAPS = (0.5, 3)
_CAP_IF_INTEGRAL = 100


def timing_pairs_of(run: Run) -> IntTable:
    """Of large classes, the walks take only the pairs of one vertex of each."""
    sets = run.instance.successors
    return sets.entries if sets.has_large_classes else run.timing_pairs


class CycleSeparator:
    """Finds the cycle cuts that an LP point violates."""

    def __init__(
        self, graph: Graph, pairs: IntTable, typical_cost: float, random: np.random.Generator
    ) -> None:
        self.graph, self.barred, self.random = graph, precedence_bits(graph), random
        self.work = 0.0
        self.typical_cost = typical_cost
        # With R closed, a vertex has more predecessors than any of its predecessors has.
        self.pairs = pairs[
            np.argsort(sets_of(graph).predecessor_counts()[pairs[:, 0]], kind="stable")
        ]
        self.origins = np.unique(pairs[pairs[:, 0] != graph.root])

    def __call__(self, point: LpPoint) -> list[ListedCut]:
        support = subgraph(self.graph, point.arcs)
        steps = candidate_steps(support, self.barred)
        scores, in_order = dict[tuple[int, ...], float](), dict[tuple[int, ...], list[int]]()
        per_origin = _LONGEST * (len(steps.gain) + len(self.pairs) + self.graph.size)
        # Every cycle that gains has a precedence in it.
        origins = self.random.permutation(self.origins)[: 1 + _MOST_WORK // per_origin]
        for factor in (*_CAPS, _CAP_IF_INTEGRAL) if point.integral else _CAPS:
            cap = factor * self.typical_cost
            violation, walks = np.zeros(len(origins)), np.full((len(origins), _LONGEST), -1)
            violated_cycles(
                support, point.x, point.wait, steps, self.pairs, cap, origins, violation, walks
            )
            self.work += 1.2 * per_origin * len(origins)
            for origin in violation.nonzero()[0]:
                walk = [step for step in walks[origin].tolist()[::-1] if step >= 0]
                key = tuple(sorted(walk))
                scores[key], in_order[key] = violation[origin] / len(walk), walk
        best = sorted(scores, key=scores.__getitem__, reverse=True)[:_MOST_CUTS]
        return [self.cut(steps, in_order[key]) for key in best]

    def cut(self, steps: ArcSteps, walk: list[int]) -> ListedCut:
        is_forward = steps.vertex[walk] == steps.target[walk]
        columns = is_forward, steps.source[walk], steps.target[walk], steps.gain[walk]
        reason = "cycle", *zip(*(column.tolist() for column in columns), strict=True)
        return ListedCut(*cycle_row(self.graph, steps, np.sort(walk)), reason)
