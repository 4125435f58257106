"""The stack of the depth-first search. Each table has a row for each depth."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcarb.graphs.heap import Heap
from pcarb.kernels.jit import Floats, Ints, IntTable

# The arcs into a vertex are `first` to `end` of its frame's. `chosen` is that of Edmonds' tree.
# A `fixed` arc is part of the timing: `flow` runs along it, and the children form a list.
VERTEX = np.dtype(
    [
        *((name, "f8") for name in ("time", "length")),
        *(
            (name, "i4")
            for name in ("first", "end", "chosen", "fixed", "parent", "flow", "child", "sibling")
        ),
    ],
    align=True,
)
# An arc's `number` is that in the reduced network, where its length is found.
ARC = np.dtype(
    [("cost", "f8"), ("reduced", "f8"), *((name, "i4") for name in ("tail", "head", "number"))],
    align=True,
)
# `arcs` is the cost of Edmonds' tree, and `waits` the least waiting that the fixed arcs force.
# The frame above this one forbids the chosen arc of the vertex `branch`.
FRAME = np.dtype([("arcs", "f8"), ("waits", "f8"), ("branch", "i4")], align=True)

Vertices = Annotated[NDArray[Any], VERTEX]
Arcs = Annotated[NDArray[Any], ARC]


class SearchStack(NamedTuple):
    """The nodes on the path of the depth-first search.

    The rows of `vertices`, `arcs` and `pair_flow` lie one after the other.
    """

    frames: Annotated[NDArray[Any], FRAME]
    vertices: Vertices
    arcs: Arcs
    pair_flow: Ints


class EdmondsScratch(NamedTuple):
    """The arrays of Edmonds' algorithm.

    A group is a vertex or a contracted cycle, within its `outer` one.

    Its vertices are a list from `first` through `following` to `last`, and `entry` is its arc.
    """

    of_vertex: Ints
    first: Ints
    last: Ints
    following: Ints
    entry: Ints
    outer: Ints
    state: Ints
    path: Ints


class DelaySearch(NamedTuple):
    """The arrays of a search that delays vertices: which are `settled`, and how reached."""

    heap: Heap
    settled: Ints
    order: Ints
    source: Ints
    way: Ints


class TimedTree(NamedTuple):
    """Edmonds' tree with times. To forbid a vertex's arc costs its `regret`.

    `effort` guesses at the search that forbidding each arc of the path to it would take.
    """

    depth: Ints
    chain: Ints
    time: Floats
    effort: Floats
    regret: Floats


class PairLists(NamedTuple):
    """The precedences by vertex.

    Those at v are `touching[start[v]:start[v + 1]]`, as 2 * pair + v's end.
    """

    ends: IntTable
    start: Ints
    touching: Ints
