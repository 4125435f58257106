"""Nearly the best times of a tree, in two passes. With each tie as one vertex, the tree must
form no cycle with the precedences.
"""

from typing import NamedTuple

import numpy as np

from pcarb.kernels.jit import Floats, Ints, floats, helper, index, inline, ints, larger, smaller
from pcarb.local_search.parents.tables import MoveTables


class TimingScratch(NamedTuple):
    """The arrays in which a tree is timed.

    Children are lists through `next_sibling`. `order` is topological, and lacks the root.
    """

    first_child: Ints
    next_sibling: Ints
    waiting_for: Ints
    order: Ints
    time: Floats


@helper
def new_timing(tables: MoveTables) -> TimingScratch:
    size = len(tables.lead)
    return TimingScratch(
        ints(size, -1), ints(size, -1), ints(size, 0), ints(size, 0), floats(size, 0.0)
    )


@inline
def evaluate(tables: MoveTables, parent: Ints, timing: TimingScratch) -> float:
    """The tree's cost with waits, or `inf` if it forms a cycle."""
    first_child, next_sibling, waiting_for, order, time = timing
    size, one, cost = index(len(parent)), index(1), tables.cost
    for vertex in range(size):
        first_child[vertex] = -1
        waiting_for[vertex] = tables.predecessors[vertex]
        time[vertex] = 0.0
    found = index(0)
    for vertex in range(one, size):
        above = index(parent[vertex])
        next_sibling[vertex], first_child[above] = first_child[above], vertex
        lead, order[found] = index(tables.lead[vertex]), vertex
        waiting_for[lead] += above >= one
        if above < one:
            time[lead] = larger(time[lead], cost[above, vertex])
        found += index(waiting_for[vertex] == 0)
    done = index(0)
    while done < found:
        vertex = index(order[done])
        done += index(1)
        now, child = time[vertex], first_child[vertex]
        while child >= 0:
            after = index(tables.lead[index(child)])
            time[after] = larger(time[after], now + cost[vertex, index(child)])
            waiting_for[after] -= 1
            order[found], child = after, next_sibling[index(child)]
            found += index(waiting_for[after] == 0)
        for pair in range(
            index(tables.successor_start[vertex]), index(tables.successor_start[vertex + index(1)])
        ):
            after = index(tables.successors[pair])
            time[after], order[found] = larger(time[after], now), after
            waiting_for[after] -= 1
            found += index(waiting_for[after] == 0)
    if found + one < size:
        return np.inf
    # Delaying a vertex that has children never costs, and can merge their waits into one.
    total = 0.0
    while done:
        done -= index(1)
        vertex = index(order[done])
        child = first_child[vertex]
        if child >= 0 and tables.lead[vertex] == vertex:
            latest = np.inf
            while child >= 0:
                after = index(child)
                latest = smaller(latest, time[after] - cost[vertex, after])
                child = next_sibling[after]
            for pair in range(
                index(tables.successor_start[vertex]),
                index(tables.successor_start[vertex + index(1)]),
            ):
                latest = smaller(latest, time[index(tables.successors[pair])])
            time[vertex] = larger(time[vertex], latest)
        total += time[vertex]
    for vertex in range(one, size):
        total -= time[index(parent[vertex])]
    return total
