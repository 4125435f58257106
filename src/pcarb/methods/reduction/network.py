"""What is left of a network once all parts that R cannot affect are taken out."""

from collections.abc import Callable, Sequence

import numpy as np

from pcarb.graphs.graph import Graph, all_pairs, graph_of, in_r, parents
from pcarb.kernels.jit import Flags, Ints, IntTable
from pcarb.methods.reduction.blocks import search_blocks
from pcarb.methods.reduction.chains import follow_joins, join_chains, part_joins
from pcarb.methods.reduction.links import Links, links_of, present, tails

# Another round of reductions follows one that takes out this share of the vertices.
_WORTH_A_ROUND = 0.02


class ReducedNetwork:
    """A smaller network with the same optimum, less the `fixed_cost` of what is taken out.

    Each tree of its `links` stands for one of the graph that keeps the same precedences and, if
    `timed`, needs the same waits. Each tree of the graph has one here that is no dearer. It has the
    root, as vertex 0, and all vertices of R.

    The graph must have a tree. `cheapest_tree` gives each vertex's arc in a graph without R.
    """

    def __init__(self, graph: Graph, timed: bool, cheapest_tree: Callable[[Graph], Ints]) -> None:
        self._graph, size = graph, graph.size
        links, self._place = links_of(graph)
        pairs = all_pairs(graph)
        pairs = pairs[pairs[:, 0] != graph.root]
        self._fixed, self._gone = in_r(graph), np.zeros(size, bool)
        self._fixed[graph.root] = True
        # With room for the link that each vertex may leave behind.
        self._used = len(links.head)
        room = (0, 2 * size)
        cost = np.pad(links.cost, room, constant_values=np.inf)
        self._all = Links(np.pad(links.head, room), cost, np.pad(links.length, room))
        self._always, self.fixed_cost = np.zeros(len(self._all.head), bool), 0.0
        self._joins: IntTable = np.zeros((0, 3), np.int64)

        backward, dangling = np.zeros(self._used, bool), np.zeros(size, bool)
        number = search_blocks(links.head, graph.root, self._fixed, backward, dangling)
        self._all.cost[np.flatnonzero(backward)] = np.inf
        self._settle_dangling(dangling, cheapest_tree)
        left = np.inf
        while (1 - _WORTH_A_ROUND) * left > (left := int(np.count_nonzero(~self._gone))):
            self._join_chains()
            # With times, one wait at such a vertex may serve all of its children.
            if not timed:
                self._settle_forced()

        # Numbered along the search, which keeps neighbours close in memory.
        self.vertices = np.flatnonzero(~self._gone)[np.argsort(number[~self._gone], kind="stable")]
        self.size, self.position = len(self.vertices), np.full(size, -1)
        self.position[self.vertices] = np.arange(self.size)
        arcs = present(self._all).reshape(-1, 2)
        by_end = np.argsort(self.position[self._all.head[arcs]].max(axis=1), kind="stable")
        self._arcs = arcs[by_end].ravel()
        head, cost, length = self._all
        self.links = Links(self.position[head[self._arcs]], cost[self._arcs], length[self._arcs])
        self.pairs = self.position[pairs]

    def as_graph(self) -> tuple[Graph, Ints]:
        """Without R, and it can have parallel arcs. Also returns their numbers among the links."""
        head, cost, _ = self.links
        arcs = np.flatnonzero(np.isfinite(cost))
        arcs = arcs[np.lexsort((cost[arcs], head[arcs]))]
        return graph_of(self.size, head[arcs ^ 1], head[arcs], cost[arcs]), arcs

    def whole_tree(self, arc_into: Ints) -> Ints:
        """The graph's parents, from the arc into each of the reduced network's vertices."""
        taken = self._always.copy()
        taken[self._arcs[arc_into[1:]]] = True
        part_joins(self._joins, taken)
        return parents(self._graph, np.flatnonzero(taken[self._place]))

    def reduced_tree(self, parent: Sequence[int] | Ints) -> Ints:
        """From the graph's parents, the arc into each of the reduced network's vertices, or -1."""
        taken, arc_into = np.zeros(len(self._always), bool), np.full(self.size, -1)
        taken[self._place] = np.asarray(parent)[self._graph.head] == self._graph.tail
        follow_joins(self._joins, taken)
        arcs = np.flatnonzero(taken[self._arcs])
        arc_into[self.links.head[arcs]] = arcs
        return arc_into

    def _settle(self, arcs: Ints) -> None:
        """Every tree gets these arcs, and their heads leave the network."""
        self._always[arcs] = self._gone[self._all.head[arcs]] = True
        self.fixed_cost += self._all.cost[arcs].sum()
        self._all.cost[self._gone[self._all.head]] = np.inf

    def _settle_dangling(self, dangling: Flags, cheapest_tree: Callable[[Graph], Ints]) -> None:
        graph, size = self._graph, np.count_nonzero(dangling) + 1
        if size > 1:
            # All other vertices serve as one root.
            place = np.where(dangling, np.cumsum(dangling), 0)
            arcs = np.flatnonzero(dangling[graph.head])
            tail, head = place[graph.tail[arcs]], place[graph.head[arcs]]
            part = graph_of(int(size), tail, head, graph.cost[arcs])
            self._settle(self._place[arcs[cheapest_tree(part)[1:]]])

    def _join_chains(self) -> None:
        joins = np.empty((self._graph.size, 3), np.int64)
        count, cost = join_chains(self._all, self._used, self._fixed, self._gone, joins)
        self._joins = np.vstack([self._joins, joins[:count]])
        self.fixed_cost = self.fixed_cost + cost
        self._used += 2 * int(np.count_nonzero(joins[:count, 2] >= 0))

    def _settle_forced(self) -> None:
        """A vertex with only one arc into it becomes part of that arc's tail."""
        (head, cost, length), size = self._all, self._graph.size
        arcs = np.flatnonzero(np.isfinite(cost))
        arcs = arcs[((np.bincount(head[arcs], minlength=size) == 1) & ~self._fixed)[head[arcs]]]
        anchor, distance = np.arange(size), np.zeros(size)
        anchor[head[arcs]], distance[head[arcs]] = head[arcs ^ 1], length[arcs]
        for _ in range(size.bit_length()):
            anchor, distance = anchor[anchor], distance + distance[anchor]
        self._settle(arcs)
        length += distance[tails(self._all)]
        head[:] = anchor[head]
        cost[head == tails(self._all)] = np.inf
