"""Nearly the best times of a tree, in two passes. With each tie as one vertex, the tree must
form no cycle with the precedences.
"""

from typing import NamedTuple

import numpy as np

from pcarb.kernels.jit import Floats, Ints, floats, helper, index, inline, ints, larger, smaller
from pcarb.methods.waiting.trees.annealing.landscape import Landscape


class Timing(NamedTuple):
    """Children are lists through `next_sibling`. `order` has the free vertices, topologically.

    The last entry of `time` is the shift of all that follows the stretch.
    """

    parent: Ints
    first_child: Ints
    next_sibling: Ints
    waiting_for: Ints
    order: Ints
    time: Floats


@helper
def new_timing(land: Landscape) -> Timing:
    size = len(land.release)
    time = floats(size + 1, 0.0)
    for vertex in range(land.pinned):
        time[vertex] = land.release[vertex]
    return Timing(ints(size, 0), ints(size, -1), ints(size, -1), ints(size, 0), ints(size, 0), time)


@inline
def evaluate(land: Landscape, parent: Ints, timing: Timing) -> float:
    """The tree's cost with waits, up to a constant, or `inf` if it forms a cycle."""
    listed, first_child, next_sibling, waiting_for, order, time = timing
    size, pinned, cost = index(len(parent)), index(land.pinned), land.cost
    for vertex in range(pinned, size):
        first_child[vertex] = first_child[index(listed[vertex])] = -1
        waiting_for[vertex], time[vertex] = land.predecessors[vertex], land.release[vertex]
    found = index(0)
    for vertex in range(pinned, size):
        above = index(parent[vertex])
        listed[vertex], next_sibling[vertex], first_child[above] = above, first_child[above], vertex
        lead, order[found] = index(land.lead[vertex]), vertex
        waiting_for[lead] += above >= pinned
        if above < pinned:
            time[lead] = larger(time[lead], time[above] + cost[above, vertex])
        found += index(waiting_for[vertex] == 0)
    done, shift = index(0), land.least_shift
    while done < found:
        vertex = index(order[done])
        done += index(1)
        now = time[vertex]
        shift, child = larger(shift, now + land.push[vertex]), first_child[vertex]
        while child >= 0:
            after = index(land.lead[index(child)])
            time[after] = larger(time[after], now + cost[vertex, index(child)])
            waiting_for[after] -= 1
            order[found], child = after, next_sibling[index(child)]
            found += index(waiting_for[after] == 0)
        for pair in range(
            index(land.successor_start[vertex]), index(land.successor_start[vertex + index(1)])
        ):
            after = index(land.successors[pair])
            time[after], order[found] = larger(time[after], now), after
            waiting_for[after] -= 1
            found += index(waiting_for[after] == 0)
    if found + pinned < size:
        return np.inf
    # Delaying a vertex that has children never costs, and can merge their waits into one.
    time[size], total = shift, land.followers * shift
    while done:
        done -= index(1)
        vertex = index(order[done])
        child, children = first_child[vertex], land.late_children[vertex]
        if (child >= 0 or children) and land.lead[vertex] == vertex:
            latest = shift - land.push[vertex]
            while child >= 0:
                after = index(child)
                latest = smaller(latest, time[after] - cost[vertex, after])
                child, children = next_sibling[after], children + 1
            for pair in range(
                index(land.successor_start[vertex]), index(land.successor_start[vertex + index(1)])
            ):
                latest = smaller(latest, time[index(land.successors[pair])])
            time[vertex] = larger(time[vertex], latest)
        above = index(parent[vertex])
        total += (1 - children) * time[vertex] - (time[above] if above < pinned else 0.0)
    return total
