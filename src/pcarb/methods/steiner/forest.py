"""A Steiner tree while it is taken apart and joined again, with a log to undo that."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.kernels.jit import Floats, Ints, inline, leaf

UNUSED, TOP = -1, -2


class Forest(NamedTuple):
    """The `arc` into each vertex, or UNUSED, or TOP for the root and the top of a loose part.

    A vertex's children are a list from its `first_child`. `log[0]` counts the entries that follow
    it, which are each changed vertex and its earlier arc. `cost[0]` is that of all arcs.
    """

    arc: Ints
    first_child: Ints
    next_sibling: Ints
    previous_sibling: Ints
    log: Ints
    cost: Floats


def empty_forest(graph: Graph, most_changes: int) -> Forest:
    arc, *lists = np.full((4, graph.size), -1)
    arc[graph.root] = TOP
    return Forest(
        arc, lists[0], lists[1], lists[2], np.zeros(2 * most_changes + 1, np.int64), np.zeros(1)
    )


@leaf
def relink(graph: Graph, forest: Forest, vertex: int, arc: int) -> None:
    old, first, after, before = (
        forest.arc[vertex],
        forest.first_child,
        forest.next_sibling,
        forest.previous_sibling,
    )
    if old >= 0:
        forest.cost[0] -= graph.cost[old]
        if before[vertex] >= 0:
            after[before[vertex]] = after[vertex]
        else:
            first[graph.tail[old]] = after[vertex]
        if after[vertex] >= 0:
            before[after[vertex]] = before[vertex]
    forest.arc[vertex] = arc
    if arc >= 0:
        forest.cost[0] += graph.cost[arc]
        before[vertex], after[vertex] = -1, first[graph.tail[arc]]
        if after[vertex] >= 0:
            before[after[vertex]] = vertex
        first[graph.tail[arc]] = vertex


@inline
def change(graph: Graph, forest: Forest, vertex: int, arc: int) -> None:
    log = forest.log
    log[log[0] + 1], log[log[0] + 2] = vertex, forest.arc[vertex]
    log[0] += 2
    relink(graph, forest, vertex, arc)


@leaf
def undo(graph: Graph, forest: Forest) -> None:
    log = forest.log
    while log[0]:
        relink(graph, forest, log[log[0] - 1], log[log[0]])
        log[0] -= 2


@inline
def parent_of(graph: Graph, forest: Forest, vertex: int) -> int:
    return graph.tail[forest.arc[vertex]] if forest.arc[vertex] >= 0 else -1
