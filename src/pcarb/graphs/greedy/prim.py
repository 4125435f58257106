"""Prim's algorithm, keeping the precedences even where the tree forms a cycle with them."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph, group_by, parents, sets_of
from pcarb.graphs.heap import lower, new_heap, pop
from pcarb.kernels.jit import Floats, Ints, IntTable, inline, ints, kernel


class PrecedenceBits(NamedTuple):
    """The precedences as bit sets: bit `bit[s]` of `table[row[t]]` says that s precedes t.

    Only vertices of R have a row or a bit. The others share row 0 and bit 0, which stay empty.
    In classes whose pairs cannot be listed, all vertices share one bit.
    """

    row: Ints
    bit: Ints
    table: IntTable


@inline
def must_precede(barred: PrecedenceBits, s: int, t: int) -> bool:
    return barred.table[barred.row[t], barred.bit[s] >> 6] >> (barred.bit[s] & 63) & 1 != 0


@kernel
def _fill(graph: Graph, sources: Ints, barred: PrecedenceBits) -> None:
    for s in sources:
        bit, leader = barred.bit[s], graph.leader[s]
        for entry in range(graph.after_start[leader], graph.after_start[leader + 1]):
            barred.table[barred.row[graph.after[entry]], bit >> 6] |= 1 << (bit & 63)


def precedence_bits(graph: Graph) -> PrecedenceBits:
    before, after = (sets := sets_of(graph)).ends(graph.root)
    owners = before if sets.can_be_listed else graph.leader[before]
    _, first, number = np.unique(owners, return_index=True, return_inverse=True)
    row, bit = np.zeros(graph.size, np.int64), np.zeros(graph.size, np.int64)
    row[after], bit[before] = 1 + np.arange(len(after)), 1 + number
    barred = PrecedenceBits(row, bit, np.zeros((len(after) + 1, len(first) // 64 + 1), np.int64))
    _fill(graph, before[first], barred)
    return barred


def prim_tree(graph: Graph, barred: PrecedenceBits, priority: Floats) -> Ints:
    """Prim's algorithm over the arcs that keep the precedences, lowest priority first.

    Returns the arc into each vertex, and -1 for the root and for any vertex that is left out.
    """
    return _grow(
        graph, PrecedenceBits(barred.row.copy(), barred.bit, barred.table.copy()), priority
    )


def prim_parents(graph: Graph) -> Ints | None:
    """The tree that the arcs' costs give, or None if it leaves a vertex out."""
    arcs = prim_tree(graph, precedence_bits(graph), graph.cost)
    return parents(graph, arcs[arcs >= 0]) if np.count_nonzero(arcs < 0) == 1 else None


@kernel
def _grow(graph: Graph, barred: PrecedenceBits, priority: Floats) -> Ints:
    """Once a vertex is attached, its row also has what its ancestors bar."""
    row, table = barred.row, barred.table
    start, leaving = group_by(graph.tail, graph.size)
    arc_into, attached, heap = ints(graph.size, -1), ints(graph.size, 0), new_heap(graph.size)
    vertex = graph.root
    while True:
        attached[vertex] = 1
        for index in range(start[vertex], start[vertex + 1]):
            arc = leaving[index]
            head = graph.head[arc]
            if attached[head] or must_precede(barred, head, vertex):
                continue
            if lower(heap, head, priority[arc]):
                arc_into[head] = arc
        if heap.item[0] == 0:
            return arc_into
        vertex = pop(heap)
        inherited = row[graph.tail[arc_into[vertex]]]
        if row[vertex] == 0:
            row[vertex] = inherited
        else:
            for word in range(table.shape[1]):
                table[row[vertex], word] |= table[inherited, word]
