"""Turn a point of a model's LP into a tree."""

from typing import Protocol

import numpy as np

from pcarb.graphs.greedy.prim import prim_parents
from pcarb.graphs.greedy.with_times import tree_with_times
from pcarb.kernels.jit import Floats, Ints
from pcarb.local_search.descent import Descent
from pcarb.local_search.tree_grower import TreeGrower
from pcarb.problem.solution import PCMCA_WT, Solution
from pcarb.run import Run

_ZERO = 1e-6
# One tree in so many is grown anew. The others take up to so many of the LP's arcs into a good one.
_GROWN_ANEW, _MOST_NEW_ARCS = 10, 10
# A tree is good if it is within this share of the best.
_GOOD = 0.01


def offer_first_tree(run: Run) -> None:
    """A greedy tree, by the arcs' costs alone. It is not improved."""
    graph, timed = run.graph, run.problem == PCMCA_WT
    tree = None if timed else prim_parents(graph)
    if tree is not None or (tree := tree_with_times(graph, graph.cost, timed)) is not None:
        run.offer(tree)


class Rounding(Protocol):
    """A way to round LP points to trees, which it offers to a run."""

    def round(self, x: Floats) -> float:
        """Try for one, and return the work, in units of about a nanosecond."""


def rounding_for(run: Run) -> Rounding:
    return _TimedRounding(run) if run.problem == PCMCA_WT else _UntimedRounding(run)


class _UntimedRounding:
    """Grows a tree that takes the LP's arcs first."""

    def __init__(self, run: Run) -> None:
        self.run, self.graph, self.grower = run, run.graph, TreeGrower(run)

    def round(self, x: Floats) -> float:
        priority, used = self.graph.cost.copy(), np.flatnonzero(x > _ZERO)
        priority[used] = -x[used] * self.grower.random.uniform(0.5, 1, len(used))
        self.grower.grow(self.graph, priority)
        return 3e5 + 50 * len(x) + 1e4 * self.graph.size * min(10, max(1, self.run.nodes))


class _TimedRounding:
    """Grows a tree for which the LP's arcs are cheaper, or takes a few of them into a good tree."""

    def __init__(self, run: Run) -> None:
        self.run, self.random, self.tries = run, np.random.default_rng(run.seed), 0
        self.descent = Descent(run, self.random)
        self.good: Solution | None = None

    def round(self, x: Floats) -> float:
        run, graph, before = self.run, self.run.graph, self.descent.work
        if self.good is None or self.tries % _GROWN_ANEW == 0:
            tree = self._grown(x)
        else:
            is_good = self.good.objective <= run.objective * (1 + _GOOD)
            start = self.good if is_good or not run.solution else run.solution
            tree = self._with_arcs_of(x, np.array(start.parent))
        self.tries += 1
        solution = None if tree is None else self.descent.improved(tree)
        if solution and solution.objective <= run.objective * (1 + _GOOD):
            self.good = solution
            if solution.objective < run.objective:
                run.offer(solution.parent)
        return self.descent.work - before + 2e5 + 30 * len(x) + 10 * len(graph.after)

    def _grown(self, x: Floats) -> Ints | None:
        graph = self.run.graph
        return tree_with_times(graph, graph.cost * (1 - x * self.random.uniform(0.3, 1, len(x))))

    def _with_arcs_of(self, x: Floats, tree: Ints) -> Ints | None:
        graph = self.run.graph
        own = tree[graph.head] == graph.tail
        new = np.flatnonzero((x > _ZERO) & ~own)
        if not len(new):
            return self._grown(x)
        count = 1 + self.random.integers(_MOST_NEW_ARCS)
        chosen = self.random.choice(new, count, p=x[new] / x[new].sum())
        replaced = np.zeros(graph.size, bool)
        replaced[graph.head[chosen]] = True
        priority = np.where(own & ~replaced[graph.head], -1, graph.cost)
        priority[chosen] = -2
        return tree_with_times(graph, priority, timed=False)
