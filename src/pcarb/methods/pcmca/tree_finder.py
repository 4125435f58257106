"""PCMCA trees from a guide: the order in which arcs became tight, or an LP solution."""

import math

import numpy as np

from pcarb.graphs.graph import Graph, parents
from pcarb.graphs.grown_tree import barred_sets, grow_tree
from pcarb.graphs.timed_tree import timed_tree
from pcarb.kernels.jit import Floats, Ints
from pcarb.methods.branch_and_cut.master import Relaxed
from pcarb.methods.pcmca.subtree_moves import improve_tree
from pcarb.methods.pcmca.valid_paths import GaveUp, PathSearch
from pcarb.run import Run

_SWEEPS = 30
_RESCUES = 30
# Steps up the tree in one call of the improvement: about a third of a second on a large graph.
_MOST_WORK = 3e7
# The improvement keeps a bit for each vertex and each source of R, if they fit into these words.
_MOST_WORDS = 2**24
# The path search keeps a bit for each pair of vertices.
_MOST_VERTICES_TO_RESCUE = 20_000


class TreeFinder:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.barred = barred_sets(run.graph)
        self.random = np.random.default_rng(run.seed)

    def first_tree(self, priority: Floats) -> None:
        """Try harder and harder until there is one."""
        run = self.run
        self.follow(run.graph, priority)
        if run.solution is None:
            # Growth in the order of R is dearer, but is seldom stopped.
            if (parent := timed_tree(run.graph, priority, timed=False)) is not None:
                run.offer(parent)
                arcs = np.flatnonzero(parent[run.graph.head] == run.graph.tail)
                self._improve(run.graph, np.insert(arcs, run.graph.root, -1))
            if run.graph.size <= _MOST_VERTICES_TO_RESCUE and run.solution is None:
                self.rescue(priority)

    def follow(self, graph: Graph, priority: Floats) -> None:
        """Grow a tree by lowest priority, improve it, and offer it if it is the best."""
        tree = grow_tree(graph, self.barred, priority)
        if np.count_nonzero(tree < 0) == 1:
            if self.run.solution is None:
                self._offer(graph, tree)
            self._improve(graph, tree)

    def _improve(self, graph: Graph, tree: Ints) -> None:
        excess = graph.cost[tree[tree >= 0]].sum() - max(0.0, self.run.bound)
        words = self.barred.table.shape[1]
        if excess > 0 and not self.run.closed and graph.size * words <= _MOST_WORDS:
            seed = int(self.random.integers(2**62))
            # More as the search drags on, since a good tree then matters more.
            sweeps = _SWEEPS * min(10, max(1, self.run.nodes))
            heat = excess / graph.size * self.random.uniform(1, 4)
            below = np.zeros((graph.size, words), np.int64)
            improve_tree(graph, self.barred, tree, below, sweeps, heat, seed, _MOST_WORK)
        self._offer(graph, tree)

    def _offer(self, graph: Graph, tree: Ints) -> None:
        arcs = tree[tree >= 0]
        if graph.cost[arcs].sum() < self.run.objective:
            self.run.offer(parents(graph, arcs))

    def rescue(self, priority: Floats) -> None:
        """Where greedy growth leaves a vertex out, put a valid path to it first, and try again."""
        run, graph, priority = self.run, self.run.graph, priority.copy()
        search = PathSearch(run)
        for attempt in range(1, _RESCUES + 1):
            left_out = np.flatnonzero(grow_tree(graph, self.barred, priority) < 0)
            left_out = left_out[left_out != graph.root]
            if not len(left_out):
                self.follow(graph, priority)
                return
            try:
                path = search.path_to(int(self.random.choice(left_out)))
            except GaveUp:
                return
            if path is None:
                run.prove(math.inf)
                return
            above = np.full(graph.size, -1)
            above[path[1:]] = path[:-1]
            priority[above[graph.head] == graph.tail] = -attempt

    def follow_lp(self, graph: Graph, relaxed: Relaxed) -> None:
        priority = np.maximum(relaxed.reduced, 0) + 1e-6 * self.random.random(len(graph.cost))
        if point := relaxed.point:
            priority[point.arcs] = -point.x * self.random.uniform(0.5, 1, len(point.x))
        self.follow(graph, priority)
