"""PCMCA trees from a guide: the order in which arcs became tight, or an LP solution."""

import math

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.greedy.prim import prim_tree
from pcarb.graphs.greedy.with_times import tree_with_times
from pcarb.kernels.jit import Floats
from pcarb.local_search.tree_grower import TreeGrower
from pcarb.methods.branch_and_cut.master import LpResult
from pcarb.methods.pcmca.valid_paths import PathSearch, TooManyStates

_PATH_ATTEMPTS = 30
# The path search keeps a bit for each pair of vertices.
_MOST_VERTICES_FOR_PATHS = 20_000


class TreeFinder(TreeGrower):
    """A tree grower that also follows LP solutions, and tries hard for a first tree."""

    def first_tree(self, priority: Floats) -> None:
        """Try harder and harder until there is one."""
        run = self.run
        self.grow(run.graph, priority)
        if run.solution is None:
            # Growth in the order of R is dearer, but is seldom stopped.
            if (parent := tree_with_times(run.graph, priority, timed=False)) is not None:
                run.offer(parent)
                arcs = np.flatnonzero(parent[run.graph.head] == run.graph.tail)
                self._improve(run.graph, np.insert(arcs, run.graph.root, -1))
            if run.graph.size <= _MOST_VERTICES_FOR_PATHS and run.solution is None:
                self.grow_along_valid_paths(priority)

    def grow_along_valid_paths(self, priority: Floats) -> None:
        """Where greedy growth leaves a vertex out, put a valid path to it first, and try again."""
        run, graph, priority = self.run, self.run.graph, priority.copy()
        search = PathSearch(run)
        for attempt in range(1, _PATH_ATTEMPTS + 1):
            left_out = np.flatnonzero(prim_tree(graph, self.barred, priority) < 0)
            left_out = left_out[left_out != graph.root]
            if not len(left_out):
                self.grow(graph, priority)
                return
            try:
                path = search.path_to(int(self.random.choice(left_out)))
            except TooManyStates:
                return
            if path is None:
                run.prove(math.inf)
                return
            above = np.full(graph.size, -1)
            above[path[1:]] = path[:-1]
            priority[above[graph.head] == graph.tail] = -attempt

    def grow_from_lp(self, graph: Graph, relaxed: LpResult) -> None:
        priority = np.maximum(relaxed.reduced, 0) + 1e-6 * self.random.random(len(graph.cost))
        if point := relaxed.point:
            priority[point.arcs] = -point.x * self.random.uniform(0.5, 1, len(point.x))
        self.grow(graph, priority)
