"""Reduced costs over a node's arcs: those from `low[j]` up to `high[j]` for each vertex j."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph, mark_successors, new_marks
from pcarb.kernels.jit import Flags, Floats, Ints, ints, kernel, larger


class PackedSetCuts(NamedTuple):
    """Set cuts as arrays. Cut k has `target[k]` and the set `members[start[k]:start[k + 1]]`."""

    target: Ints
    start: Ints
    members: Ints


@kernel
def visit_crossing_arcs(
    graph: Graph,
    low: Ints,
    high: Ints,
    sets: PackedSetCuts,
    duals: Floats,
    reduced: Floats,
    listed: Ints,
) -> Ints:
    """Subtract each set cut's dual from the arcs that it counts, and list as many as fit.

    Returns where each cut's arcs start in the list.
    """
    marks, inside = new_marks(graph), ints(graph.size, -1)
    first, count = ints(len(sets.start), 0), 0
    for cut in range(len(sets.target)):
        target = sets.target[cut]
        mark = mark_successors(graph, target, marks)
        for index in range(sets.start[cut], sets.start[cut + 1]):
            inside[sets.members[index]] = cut
        for index in range(sets.start[cut], sets.start[cut + 1]):
            for arc in range(low[sets.members[index]], high[sets.members[index]]):
                crossing = (inside[graph.tail[arc]] != cut) & (marks[graph.tail[arc]] != mark)
                reduced[arc] -= duals[cut] * crossing
                if count < len(listed):
                    listed[count] = arc
                count += crossing
        first[cut + 1] = count
    return first


@kernel
def price(
    low: Ints, high: Ints, reduced: Floats, in_lp: Flags, tolerance: float
) -> tuple[float, Ints]:
    """Subtract each vertex's least reduced cost from its arcs.

    Returns the sum of those, and for each vertex an arc that beats all of its arcs in the LP.
    """
    total, entering, count = 0.0, ints(len(low), 0), 0
    for vertex in range(len(low)):
        best, least_in_lp = low[vertex], np.inf
        for arc in range(low[vertex], high[vertex]):
            if reduced[arc] < reduced[best]:
                best = arc
            if in_lp[arc] and reduced[arc] < least_in_lp:
                least_in_lp = reduced[arc]
        if best < high[vertex]:
            least = reduced[best]
            total += least
            if least < least_in_lp - tolerance:
                entering[count], count = best, count + 1
            for arc in range(low[vertex], high[vertex]):
                reduced[arc] -= least
    return total, entering[:count]


@kernel
def narrow(low: Ints, high: Ints, reduced: Floats, room: float) -> None:
    """Drop, from both ends of each range, the arcs whose reduced cost exceeds `room`."""
    for vertex in range(len(low)):
        while high[vertex] > low[vertex] + 1 and reduced[high[vertex] - 1] > room:
            high[vertex] -= 1
        while high[vertex] > low[vertex] + 1 and reduced[low[vertex]] > room:
            low[vertex] += 1


@kernel
def raise_least_costs(low: Ints, high: Ints, bound: float, reduced: Floats, least: Floats) -> None:
    for vertex in range(len(low)):
        for arc in range(low[vertex], high[vertex]):
            least[arc] = larger(least[arc], bound + reduced[arc])
