"""Recognise the optional vertices in an instance's spanning form."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph, sets_of, subgraph
from pcarb.kernels.jit import Flags, Ints


class SteinerGraph(NamedTuple):
    """The `arcs` that can lie on a path to a `required` vertex, as a `graph` of their own.

    The others hang from the vertex `unused` for free. `reverse` has each arc's opposite, or -1.
    """

    graph: Graph
    arcs: Ints
    required: Flags
    reverse: Ints
    unused: int


def steiner_graph(graph: Graph) -> SteinerGraph | None:
    """None unless a child of the root has free arcs to some vertices, and all others precede it."""
    sets, first = sets_of(graph), graph.start[:-1][np.diff(graph.start) == 1]
    children = graph.head[first[(graph.tail[first] == graph.root) & (graph.cost[first] == 0)]]
    free = np.bincount(graph.tail[graph.cost == 0], minlength=graph.size)[children]
    if not free.any():
        return None
    unused = int(children[np.argmax(free + sets.predecessor_counts()[children])])
    required = np.zeros(graph.size, bool)
    required[sets.predecessors(unused)] = required[graph.root] = True
    others = np.setdiff1d(np.flatnonzero(~required), [unused])
    if not np.array_equal(graph.head[(graph.tail == unused) & (graph.cost == 0)], others):
        return None
    arcs = np.flatnonzero((graph.tail != unused) & (graph.head != unused))
    part = subgraph(graph, arcs)
    keys, back = part.tail * graph.size + part.head, part.head * graph.size + part.tail
    order = np.argsort(keys, kind="stable")
    found = np.append(order, 0)[keys[order].searchsorted(back)]
    reverse = np.where(keys[found] == back, found, -1)
    return (
        SteinerGraph(part, arcs, required, reverse, unused) if len(others) and len(arcs) else None
    )
