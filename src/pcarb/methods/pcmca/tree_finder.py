"""PCMCA trees from a guide: the order in which arcs became tight, or an LP solution."""

import math

import numpy as np

from pcarb.graphs.graph import Graph, parents
from pcarb.graphs.jit import Floats
from pcarb.methods.branch_and_cut.master import Relaxed
from pcarb.methods.pcmca.greedy_tree import grow_tree, improve_tree, predecessor_sets
from pcarb.methods.pcmca.valid_paths import GaveUp, PathSearch
from pcarb.run import Run

_SWEEPS = 30
_RESCUES = 30


class TreeFinder:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.predecessors = predecessor_sets(run.graph)
        self.random = np.random.default_rng(run.seed)

    def follow(self, graph: Graph, priority: Floats) -> None:
        """Grow a tree by lowest priority, improve it, and offer it if it is the best."""
        tree = grow_tree(graph, self.predecessors, priority)
        if np.count_nonzero(tree < 0) > 1:
            return
        excess = graph.cost[tree[tree >= 0]].sum() - max(0.0, self.run.bound)
        if excess > 0:
            seed = int(self.random.integers(2**31))
            # More as the search drags on, since a good tree then matters more.
            sweeps = _SWEEPS * min(10, max(1, self.run.nodes))
            heat = excess / graph.size * self.random.uniform(1, 4)
            tree = improve_tree(graph, self.predecessors, tree, sweeps, heat, seed)
        arcs = tree[tree >= 0]
        if graph.cost[arcs].sum() < self.run.objective:
            self.run.offer(parents(graph, arcs))

    def rescue(self, priority: Floats) -> None:
        """Where greedy growth leaves a vertex out, put a valid path to it first, and try again."""
        run, graph, priority = self.run, self.run.graph, priority.copy()
        search = PathSearch(run)
        for attempt in range(1, _RESCUES + 1):
            left_out = np.flatnonzero(grow_tree(graph, self.predecessors, priority) < 0)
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
