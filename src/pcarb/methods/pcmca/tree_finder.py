"""PCMCA trees from a guide: the order in which arcs became tight, or an LP solution."""

import math

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.grown_tree import grow_tree
from pcarb.graphs.timed_tree import timed_tree
from pcarb.kernels.jit import Floats
from pcarb.local_search.tree_grower import TreeGrower
from pcarb.methods.branch_and_cut.master import Relaxed
from pcarb.methods.pcmca.valid_paths import GaveUp, PathSearch

_RESCUES = 30
# The path search keeps a bit for each pair of vertices.
_MOST_VERTICES_TO_RESCUE = 20_000


class TreeFinder(TreeGrower):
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
