"""Trees that keep the precedences: grown by priority, then improved by moving subtrees."""

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.jit import Floats, Ints, IntTable, kernel, leaf


def predecessor_sets(graph: Graph) -> IntTable:
    """Row t is the bit set of the vertices that may not lie below t."""
    packed = np.packbits(graph.precedes.T, axis=1, bitorder="little")
    padded = np.pad(packed, ((0, 0), (0, -packed.shape[1] % 8)))
    return np.ascontiguousarray(padded).view(np.int64)


@kernel
def grow_tree(graph: Graph, predecessors: IntTable, priority: Floats) -> Ints:
    """Prim's algorithm over the arcs that keep the precedences, lowest priority first.

    Returns the arc into each vertex, and -1 for the root and for any vertex that is left out.
    """
    size = graph.size
    start = np.zeros(size + 2, np.int64)
    for tail in graph.tail:
        start[tail + 2] += 1
    start = np.cumsum(start)
    leaving = np.empty(len(priority), np.int64)
    for arc, tail in enumerate(graph.tail):
        leaving[start[tail + 1]] = arc
        start[tail + 1] += 1

    barred = predecessors.copy()
    arc_into, key = np.full(size, -1), np.full(size, np.inf)
    attached = np.zeros(size, np.bool_)
    vertex = graph.root
    while True:
        attached[vertex], key[vertex] = True, np.inf
        for arc in leaving[start[vertex] : start[vertex + 1]]:
            head = graph.head[arc]
            allowed = not attached[head] and not barred[vertex, head >> 6] >> (head & 63) & 1
            if allowed and priority[arc] < key[head]:
                key[head], arc_into[head] = priority[arc], arc
        vertex = int(key.argmin())
        if key[vertex] == np.inf:
            return arc_into
        for word in range(barred.shape[1]):
            barred[vertex, word] |= barred[graph.tail[arc_into[vertex]], word]


@leaf
def _may_move(parent: Ints, below: IntTable, predecessors: IntTable, vertex: int, to: int) -> bool:
    if below[vertex, to >> 6] >> (to & 63) & 1:
        return False
    while not below[to, vertex >> 6] >> (vertex & 63) & 1:
        for word in range(below.shape[1]):
            if below[vertex, word] & predecessors[to, word]:
                return False
        to = parent[to]
    return True


@leaf
def _toggle_in_ancestors(parent: Ints, below: IntTable, vertex: int) -> None:
    above = parent[vertex]
    while above >= 0:
        for word in range(below.shape[1]):
            below[above, word] ^= below[vertex, word]
        above = parent[above]


@kernel
def improve_tree(
    graph: Graph, predecessors: IntTable, tree: Ints, sweeps: int, heat: float, seed: int
) -> Ints:
    """Give each vertex in turn its cheapest allowed parent, under noise that cools to none."""
    np.random.seed(seed)
    arc_into = tree.copy()
    parent = np.where(tree >= 0, graph.tail[tree], -1)
    below = np.zeros_like(predecessors)
    for vertex in range(graph.size):
        above = vertex
        while above >= 0:
            below[above, vertex >> 6] |= 1 << (vertex & 63)
            above = parent[above]
    best, change, best_change = tree.copy(), 0.0, 0.0
    for sweep in range(sweeps):
        noise = heat * max(0.0, 1 - 1.25 * (sweep + 1) / sweeps)
        for vertex in range(graph.size):
            if vertex == graph.root:
                continue
            current = graph.cost[arc_into[vertex]]
            limit = current + noise * np.random.exponential()
            for arc in range(graph.start[vertex], graph.start[vertex + 1]):
                if graph.cost[arc] > limit:
                    break
                skipped = arc == arc_into[vertex] or (
                    graph.cost[arc] >= current and np.random.random() < 0.5
                )
                if not skipped and _may_move(parent, below, predecessors, vertex, graph.tail[arc]):
                    _toggle_in_ancestors(parent, below, vertex)
                    parent[vertex], arc_into[vertex] = graph.tail[arc], arc
                    _toggle_in_ancestors(parent, below, vertex)
                    change += graph.cost[arc] - current
                    break
        if change < best_change:
            best_change = change
            best[:] = arc_into
    return best
