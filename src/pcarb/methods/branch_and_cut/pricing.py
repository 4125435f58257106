"""Reduced costs over a node's arcs: those from `low[j]` up to `high[j]` for each vertex j."""

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.jit import Flags, FlagTable, Floats, Ints, kernel


@kernel
def charge_sets(
    graph: Graph,
    low: Ints,
    high: Ints,
    targets: Ints,
    sets: FlagTable,
    duals: Floats,
    reduced: Floats,
) -> None:
    """Subtract each set cut's dual from the arcs that it counts."""
    charge = np.zeros(graph.size)
    for cut, target in enumerate(targets):
        for vertex in range(graph.size):
            charge[vertex] = (
                0.0 if sets[cut, vertex] or graph.precedes[target, vertex] else duals[cut]
            )
        for vertex in range(graph.size):
            if sets[cut, vertex]:
                for arc in range(low[vertex], high[vertex]):
                    reduced[arc] -= charge[graph.tail[arc]]


@kernel
def price(
    low: Ints, high: Ints, reduced: Floats, in_lp: Flags, tolerance: float
) -> tuple[float, Ints]:
    """Subtract each vertex's least reduced cost from its arcs.

    Returns the sum of those, and for each vertex an arc that beats all of its arcs in the LP.
    """
    total = 0.0
    entering = []
    for vertex in range(len(low)):
        best, least_in_lp = low[vertex], np.inf
        for arc in range(low[vertex], high[vertex]):
            if reduced[arc] < reduced[best]:
                best = arc
            if in_lp[arc]:
                least_in_lp = min(least_in_lp, reduced[arc])
        if best < high[vertex]:
            least = reduced[best]
            total += least
            if least < least_in_lp - tolerance:
                entering.append(best)
            for arc in range(low[vertex], high[vertex]):
                reduced[arc] -= least
    return total, np.array(entering, np.int64)


@kernel
def narrow(low: Ints, high: Ints, reduced: Floats, room: float) -> None:
    """Drop, from both ends of each range, the arcs whose reduced cost exceeds `room`."""
    for vertex in range(len(low)):
        while high[vertex] > low[vertex] + 1 and reduced[high[vertex] - 1] > room:
            high[vertex] -= 1
        while high[vertex] > low[vertex] + 1 and reduced[low[vertex]] > room:
            low[vertex] += 1
