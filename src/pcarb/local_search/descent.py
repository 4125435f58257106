"""Improve a tree with waiting times by moves that never make it dearer."""

import math

import numpy as np

from pcarb.graphs.ties import ties_of
from pcarb.kernels.jit import Floats, Ints
from pcarb.local_search.entry_times.moves import anneal_line, new_scratch
from pcarb.local_search.entry_times.state import line_of, rules_for
from pcarb.local_search.parents.annealing import anneal
from pcarb.local_search.parents.tables import AnnealingInstance
from pcarb.problem.solution import Solution
from pcarb.run import Run, evaluate

# The moves on the parents need tables over pairs of vertices, and time the whole tree.
_MOST_VERTICES_FOR_PARENTS = 500
_MOVES_PER_VERTEX, _MOST_MOVES = 60, 6000
_TIMING_WORK_PER_VERTEX, _MOST_TIMING_WORK = 3e4, 2e8
# Arcs that cost more than their head's cheapest by so many mean spans are not tried.
_REACH = 4.0


class Descent:
    """Improves a tree by random moves on the entry times, and then on the parents.

    `work` counts what they have done, in units of about a nanosecond.
    """

    def __init__(self, run: Run, random: np.random.Generator) -> None:
        self.run, self.random, self.work = run, random, 0.0
        graph = run.graph
        self.ties = ties_of(graph.size, run.timing_pairs)
        small = graph.size <= _MOST_VERTICES_FOR_PARENTS
        self.annealed = AnnealingInstance(graph, self.ties) if small else None

    def improved(self, tree: Ints) -> Solution | None:
        """None if the tree has no entry times."""
        if (start := self._timed(tree)) is None:
            return None
        tree = self._move_parents(self._move_times(start))
        # The moves time a tree only nearly as well as can be.
        end = self._timed(tree)
        return end if end and end.objective <= start.objective else start

    def _timed(self, tree: Ints) -> Solution | None:
        graph = self.run.graph
        self.work += 2e5 + 3000 * graph.size + 15 * len(graph.after)
        return evaluate(self.run.instance, tree, self.run.binding_pairs)

    def _move_times(self, start: Solution) -> Ints:
        graph, best = self.run.graph, np.array(start.parent)
        if (line := line_of(start, self.ties)) is None:
            return best
        span = start.objective / graph.size
        rules = rules_for(graph, self.ties, line, np.full(graph.size, span), _REACH, 1e-9 * span)
        scratch, work = new_scratch(graph.size), _TIMING_WORK_PER_VERTEX * graph.size
        scratch.random[0] = self._seed()
        temperature: Floats = np.full(graph.size, 1e-9 * span)
        self.work += 20 * len(graph.cost) + 2000 * graph.size
        self.work += anneal_line(
            rules, line, scratch, temperature, min(work, _MOST_TIMING_WORK), best
        )[0]
        return best

    def _move_parents(self, tree: Ints) -> Ints:
        if (annealed := self.annealed) is None:
            return tree
        current, moves = annealed.inside(tree), min(_MOVES_PER_VERTEX * len(tree), _MOST_MOVES)
        best = current.copy()
        value, timed = anneal(annealed.tables, current, best, moves, 1e-9, 1.0, self._seed())
        self.work += 100 * moves + 11 * timed * (len(tree) + len(annealed.tables.successors) // 2)
        if value < math.inf:
            tree[annealed.vertices[1:]] = annealed.vertices[best[1:]]
        return tree

    def _seed(self) -> int:
        return int(self.random.integers(2**62))
