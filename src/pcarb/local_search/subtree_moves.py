"""Improve a tree by moving subtrees."""

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.greedy.prim import PrecedenceBits
from pcarb.kernels.jit import Ints, IntTable, ints, kernel, leaf, uniform


@leaf
def _obstacle(parent: Ints, below: IntTable, barred: PrecedenceBits, vertex: int, to: int) -> int:
    """The steps up from `to` until something forbids it as the parent; negative if nothing does."""
    steps = 1
    while to >= 0:
        if to == vertex:
            return steps
        row = barred.row[to]
        for word in range(below.shape[1] if row else 0):
            if below[vertex, word] & barred.table[row, word]:
                return steps
        to, steps = parent[to], steps + 1
    return -steps


@leaf
def _toggle_in_ancestors(parent: Ints, below: IntTable, vertex: int) -> None:
    for word in range(below.shape[1]):
        above = parent[vertex] if below[vertex, word] else -1
        while above >= 0:
            below[above, word] ^= below[vertex, word]
            above = parent[above]


@kernel
def improve_tree(
    graph: Graph,
    barred: PrecedenceBits,
    best: Ints,
    below: IntTable,
    sweeps: int,
    temperature: float,
    seed: int,
    max_work: float,
) -> None:
    """Give each vertex in turn its cheapest allowed parent, under noise that cools to none.

    `best` is the arc into each vertex. `below` is zeros, to hold the bits in each subtree.
    """
    size, cost = graph.size, graph.cost
    random, arc_into, parent = ints(1, seed), ints(size, -1), ints(size, -1)
    for vertex in range(size):
        if vertex != graph.root:
            arc_into[vertex], parent[vertex] = best[vertex], graph.tail[best[vertex]]
    for vertex in range(size):
        bit = barred.bit[vertex]
        above = vertex if bit else -1
        while above >= 0:
            below[above, bit >> 6] |= 1 << (bit & 63)
            above = parent[above]
    change = best_change = work = 0.0
    for sweep in range(sweeps):
        noise = temperature * np.maximum(0.0, 1 - 1.25 * (sweep + 1) / sweeps)
        for vertex in range(size):
            if vertex == graph.root or work > max_work:
                continue
            current = cost[arc_into[vertex]]
            limit = current - noise * np.log(1 - uniform(random)) if noise else current
            for arc in range(graph.start[vertex], graph.start[vertex + 1]):
                if cost[arc] > limit:
                    break
                if arc == arc_into[vertex] or (cost[arc] >= current and uniform(random) < 0.5):
                    continue
                steps = _obstacle(parent, below, barred, vertex, graph.tail[arc])
                work += steps if steps > 0 else -steps
                if steps < 0:
                    _toggle_in_ancestors(parent, below, vertex)
                    parent[vertex], arc_into[vertex] = graph.tail[arc], arc
                    _toggle_in_ancestors(parent, below, vertex)
                    change += cost[arc] - current
                    break
        if change < best_change:
            best_change = change
            for vertex in range(size):
                best[vertex] = arc_into[vertex]
