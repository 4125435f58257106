"""The tree that the search changes, and what it keeps of the vertices of R, its *terminals*."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcarb.graphs.graph import group_by
from pcarb.kernels.jit import Floats, Ints, inline, ints, kernel, leaf
from pcarb.methods.reduction.links import Links

# `cost` and `span` are of the `arc` into the vertex, the span with its `wait`, and `back` is what
# the reverse arc costs. The subtree has `size` vertices and `count` terminals, from `first` on.
VERTEX = np.dtype(
    [(name, "i4") for name in ("parent", "size", "count", "arc", "first", "terminal")]
    + [(name, "f8") for name in ("cost", "back", "span", "wait")],
    align=True,
)
Vertices = Annotated[NDArray[Any], VERTEX]


class ExchangeTree(NamedTuple):
    """A tree in the form in which an exchange is quick to price.

    The root is vertex 0. Only terminals have a `time`. `order` lists the terminals so that those of
    any subtree are a run, and `place` is its inverse.
    """

    vertices: Vertices
    order: Ints
    place: Ints
    time: Floats


@inline
def attach(links: Links, vertices: Vertices, arc: int, wait: float) -> None:
    vertex = vertices[links.head[arc]]
    vertex.parent, vertex.arc, vertex.wait = links.head[arc ^ 1], arc, wait
    vertex.cost, vertex.back = links.cost[arc], links.cost[arc ^ 1]
    vertex.span = links.length[arc] + wait


@kernel
def set_up_tree(links: Links, arc_into: Ints, wait: Floats, tree: ExchangeTree) -> None:
    """Set up the tree, of which only each vertex's number as a `terminal`, or -1, is given."""
    vertices, size = tree.vertices, len(arc_into)
    above = ints(size, size)
    vertices[0].parent = vertices[0].arc = -1
    for vertex in range(1, size):
        attach(links, vertices, arc_into[vertex], wait[vertex])
        above[vertex] = vertices[vertex].parent
    start, children = group_by(above, size + 1)
    preorder, stack, height, found = ints(size, 0), ints(size, 0), 1, 0
    time = np.zeros(size)
    for position in range(size):
        height -= 1
        vertex = preorder[position] = stack[height]
        own = vertices[vertex]
        own.size, own.count, own.first = 1, own.terminal >= 0, found
        time[vertex] = time[own.parent] + own.span if vertex else 0.0
        if own.terminal >= 0:
            tree.order[found], tree.place[own.terminal], found = own.terminal, found, found + 1
            tree.time[own.terminal] = time[vertex]
        for index in range(start[vertex], start[vertex + 1]):
            stack[height], height = children[index], height + 1
    for back in range(size):
        own = vertices[preorder[size - 1 - back]]
        own.first = tree.order[own.first] if own.count else -1
        if own.parent >= 0:
            vertices[own.parent].size += own.size
            vertices[own.parent].count += own.count


@leaf
def move_run(tree: ExchangeTree, low: int, high: int, to: int, terminals: Ints) -> None:
    """Take the run `low:high` out of the order, and put `terminals` before what stood at `to`."""
    order, count = tree.order, high - low
    for position in range(high, to):
        order[position - count] = order[position]
        tree.place[order[position]] = position - count
    for back in range(low - to):
        order[high - 1 - back] = order[low - 1 - back]
        tree.place[order[high - 1 - back]] = high - 1 - back
    start = to - count if to >= high else to
    for index in range(count):
        order[start + index], tree.place[terminals[index]] = terminals[index], start + index
