"""What a network's shape forces: the vertices that all paths to a vertex pass, and its arcs."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph, group_by, subgraph
from pcarb.graphs.potentials import distances
from pcarb.kernels.jit import Flags, Floats, Ints, inline, ints, kernel


class DominatorTree(NamedTuple):
    """Each vertex's nearest dominator as its `parent`, and the least `length` of a path from there.

    `distance` is from the root. `usable` marks the arcs that lead to no dominator of their tail,
    and `graph` has only those. A vertex is `forced` if one is left to enter it by.
    """

    parent: Ints
    length: Floats
    distance: Floats
    forced: Flags
    usable: Flags
    graph: Graph


def dominator_tree(graph: Graph) -> DominatorTree | None:
    """None if the root does not reach all vertices."""
    parent, usable = np.full(graph.size, -1), np.zeros(len(graph.cost), bool)
    if not _find_dominators(graph, parent, usable):
        return None
    rest = subgraph(graph, usable)
    distance, forced = distances(rest), np.diff(rest.start) == 1
    length = distance - distance[parent]
    length[graph.root], length[forced] = 0, rest.cost[rest.start[:-1][forced]]
    return DominatorTree(parent, length, distance, forced, usable, rest)


@inline
def _least_above(ancestor: Ints, least: Ints, stack: Ints, node: int, done_from: int) -> int:
    """The least semidominator on the path up through the nodes that are done. It shortens that."""
    height, top = 0, node
    while ancestor[top] >= done_from:
        stack[height], height, top = top, height + 1, ancestor[top]
    for back in range(height):
        low = stack[height - 1 - back]
        if least[ancestor[low]] < least[low]:
            least[low] = least[ancestor[low]]
        ancestor[low] = ancestor[ancestor[low]]
    return least[node]


@kernel
def _find_dominators(graph: Graph, parent: Ints, usable: Flags) -> bool:
    """By semidominators and nearest common ancestors, on the numbers of a depth-first search."""
    size = graph.size
    start, leaving = group_by(graph.tail, size)
    number, vertex_at, above = ints(size, -1), ints(size, graph.root), ints(size, -1)
    node, count, cursor, number[graph.root] = 0, 1, ints(size, 0), 0
    while node >= 0:
        vertex = vertex_at[node]
        if start[vertex] + cursor[node] == start[vertex + 1]:
            node = above[node]
            continue
        other = graph.head[leaving[start[vertex] + cursor[node]]]
        cursor[node] += 1
        if number[other] < 0:
            number[other], vertex_at[count], above[count] = count, other, node
            node, count = count, count + 1
    if count < size:
        return False
    semi, least, ancestor = ints(size, 0), ints(size, 0), ints(size, 0)
    for back in range(size - 1):
        node = size - 1 - back
        semi[node] = ancestor[node] = above[node]
        for arc in range(graph.start[vertex_at[node]], graph.start[vertex_at[node] + 1]):
            other = number[graph.tail[arc]]
            if other > node:
                other = _least_above(ancestor, least, cursor, other, node + 1)
            if other < semi[node]:
                semi[node] = other
        least[node] = semi[node]
    for node in range(1, size):
        while above[node] > semi[node]:
            above[node] = above[above[node]]
        parent[vertex_at[node]] = vertex_at[above[node]]
    # What a node dominates is a run of `below` places from its `place` on.
    below, place, next_free = ints(size, 1), ints(size, 0), ints(size, 1)
    for back in range(size - 1):
        below[above[size - 1 - back]] += below[size - 1 - back]
    for node in range(1, size):
        place[node], next_free[node] = next_free[above[node]], next_free[above[node]] + 1
        next_free[above[node]] += below[node]
    for arc in range(len(usable)):
        tail, head = number[graph.tail[arc]], number[graph.head[arc]]
        usable[arc] = not place[head] <= place[tail] < place[head] + below[head]
    return True
