"""The stack of the depth-first search. Each table has a row for each depth."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcarb.kernels.jit import Ints, IntTable

# The arcs into a vertex are `first` to `end` of its frame's. `chosen` is that of Edmonds' tree.
# A `fixed` arc is part of the timing: `flow` runs along it, and the children form a list.
VERTEX = np.dtype(
    [
        *((name, "f8") for name in ("time", "cost")),
        *(
            (name, "i4")
            for name in ("first", "end", "chosen", "fixed", "parent", "flow", "child", "sibling")
        ),
    ],
    align=True,
)
ARC = np.dtype([("cost", "f8"), ("reduced", "f8"), ("tail", "i4"), ("head", "i4")], align=True)
# `arcs` is the cost of Edmonds' tree, and `waits` the least waiting that the fixed arcs force.
# The frame above this one forbids the chosen arc of the vertex `branch`.
FRAME = np.dtype([("arcs", "f8"), ("waits", "f8"), ("branch", "i4")], align=True)

Vertices = Annotated[NDArray[Any], VERTEX]
Arcs = Annotated[NDArray[Any], ARC]


class Stack(NamedTuple):
    """The rows of `vertices`, `arcs` and `pair_flow` lie one after the other."""

    frames: Annotated[NDArray[Any], FRAME]
    vertices: Vertices
    arcs: Arcs
    pair_flow: Ints


class Pairs(NamedTuple):
    """Precedences. Those at v are `touching[start[v]:start[v + 1]]`, as 2 * pair + v's end."""

    ends: IntTable
    start: Ints
    touching: Ints
