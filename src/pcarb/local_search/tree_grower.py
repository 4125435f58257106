"""PCMCA trees that are grown by a priority on the arcs, and improved by moving subtrees."""

import numpy as np

from pcarb.graphs.graph import Graph, parents
from pcarb.graphs.greedy.prim import precedence_bits, prim_tree
from pcarb.kernels.jit import Floats, Ints
from pcarb.local_search.subtree_moves import improve_tree
from pcarb.run import Run

_SWEEPS = 30
# Steps up the tree in one call of the improvement: about a third of a second on a large graph.
_MOST_WORK = 3e7
# The improvement keeps a bit for each vertex and each source of R, if they fit into these words.
_MOST_WORDS = 2**24


class TreeGrower:
    """Grows and improves PCMCA trees, and offers them to a run. It proves nothing."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.barred = precedence_bits(run.graph)
        self.random = np.random.default_rng(run.seed)

    def grow(self, graph: Graph, priority: Floats) -> None:
        """Grow a tree by lowest priority, improve it, and offer it if it is the best."""
        tree = prim_tree(graph, self.barred, priority)
        if np.count_nonzero(tree < 0) == 1:
            if self.run.solution is None:
                self._offer(graph, tree)
            self._improve(graph, tree)

    def _improve(self, graph: Graph, tree: Ints) -> None:
        excess = graph.cost[tree[tree >= 0]].sum() - max(0.0, self.run.bound)
        words = self.barred.table.shape[1]
        fits = graph.size * words <= _MOST_WORDS and self.run.instance.successors.can_be_listed
        if excess > 0 and not self.run.closed and fits:
            seed = int(self.random.integers(2**62))
            # More as the search drags on, since a good tree then matters more.
            sweeps = _SWEEPS * min(10, max(1, self.run.nodes))
            temperature = excess / graph.size * self.random.uniform(1, 4)
            below = np.zeros((graph.size, words), np.int64)
            improve_tree(graph, self.barred, tree, below, sweeps, temperature, seed, _MOST_WORK)
        self._offer(graph, tree)

    def _offer(self, graph: Graph, tree: Ints) -> None:
        arcs = tree[tree >= 0]
        if graph.cost[arcs].sum() < self.run.objective:
            self.run.offer(parents(graph, arcs))
