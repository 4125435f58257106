"""An instance as the annealing sees it: whole, or a stretch of a tree with the rest held still."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph, cost_matrix, precedence_table
from pcarb.graphs.ties import Ties
from pcarb.kernels.jit import Flags, FlagTable, Floats, FloatTable, Ints

_PINNED_PARENTS = 4


class Landscape(NamedTuple):
    """The first `pinned` vertices keep their `release` time; the others enter no earlier than it.

    `parents[parent_start[j]:parent_start[j + 1]]` are j's likely parents, best first, and its
    direct successors are listed likewise, as `Ties` has them with `lead`. All vertices after the
    stretch move as one, by a shift of at least `least_shift` and at least time[j] + `push[j]`. Of
    them, `followers` have their parent before them, `late_children[j]` of those at j.
    """

    pinned: int
    cost: FloatTable
    precedes: FlagTable
    parent_start: Ints
    parents: Ints
    successor_start: Ints
    successors: Ints
    predecessors: Ints
    lead: Ints
    release: Floats
    push: Floats
    late_children: Ints
    followers: int
    least_shift: float


class Terrain:
    """The tables from which landscapes are cut."""

    def __init__(self, graph: Graph, ties: Ties) -> None:
        self.graph, self.pairs, self.lead = graph, ties.pairs, ties.lead
        self.cost, self.precedes = cost_matrix(graph), precedence_table(graph)
        first = np.delete(graph.start[:-1], graph.root)
        fourth = np.minimum(first + 3, np.delete(graph.start[1:], graph.root) - 1)
        self.cheapest_arcs = graph.cost[first].sum()
        self.arc_spacing = np.median(graph.cost[fourth] - graph.cost[first])
        others = np.delete(np.arange(graph.size), graph.root)
        self.whole = self.stretch(
            np.full(graph.size, -1), np.zeros(graph.size), np.array([graph.root]), others
        )

    def stretch(
        self, parent: Ints, time: Floats, early: Ints, free: Ints
    ) -> tuple[Landscape, Ints]:
        """Also returns its vertices. In time, `early` comes before `free`, and the rest after.

        A tie lies wholly in one of the three, and in `free` its lead comes last.
        """
        size, (before, after) = self.graph.size, self.pairs.T
        part = np.full(size, 2)
        part[early], part[free] = 0, 1
        release, push = np.zeros(size), np.full(size, -np.inf)
        entering = (part[before] == 0) & (part[after] == 1)
        np.maximum.at(release, after[entering], time[before[entering]])
        leaving = (part[before] < 2) & (part[after] == 2)
        np.maximum.at(push, before[leaving], -time[after[leaving]])
        late = np.flatnonzero((part == 2) & (part[parent] < 2))
        np.maximum.at(push, parent[late], self.cost[parent[late], late] - time[late])
        release[early] = time[early]

        pinned = self._useful(early, free, parent, release)
        vertices = np.concatenate([pinned, free])
        place = np.full(size, -1)
        place[vertices] = np.arange(len(vertices))
        cost = self.cost[np.ix_(vertices, vertices)]
        cost[:, : len(pinned)] = np.inf
        inner = (part[before] == 1) & (part[after] == 1)
        sources, targets = place[before[inner]], place[after[inner]]
        by_source = np.argsort(sources, kind="stable")
        # A pinned parent costs at least the time since it was entered.
        span = cost.copy()
        span[: len(pinned)] = np.maximum(
            span[: len(pinned)], release[vertices] - release[pinned, None]
        )
        ranked = np.argsort(span.T, axis=1, kind="stable")
        count = np.isfinite(span).sum(axis=0)
        landscape = Landscape(
            len(pinned),
            cost,
            self.precedes[np.ix_(vertices, vertices)],
            np.concatenate([[0], np.cumsum(count)]),
            ranked[np.arange(len(vertices)) < count[:, None]],
            sources[by_source].searchsorted(np.arange(len(vertices) + 1)),
            targets[by_source],
            np.bincount(targets, minlength=len(vertices)),
            np.concatenate([place[pinned], place[self.lead[free]]]),
            release[vertices],
            push[vertices],
            np.bincount(parent[late], minlength=size)[vertices],
            len(late),
            float((time + push)[early].max()) if len(late) else 0.0,
        )
        return landscape, vertices

    def _useful(self, early: Ints, free: Ints, parent: Ints, release: Floats) -> Ints:
        """The early vertices that are a parent of a free one, or among its best few."""
        if len(early) <= _PINNED_PARENTS:
            return early
        span = np.maximum(self.cost[np.ix_(early, free)], release[free] - release[early, None])
        useful: Flags = np.zeros(self.graph.size, bool)
        # One at a time, since argpartition orders ties by the CPU.
        for _ in range(_PINNED_PARENTS):
            best = span.argmin(axis=0)
            useful[early[best]], span[best, np.arange(len(free))] = True, np.inf
        useful[parent[free]] = True
        return early[useful[early]]
