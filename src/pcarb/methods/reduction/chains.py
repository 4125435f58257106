"""Take out each vertex that has at most two links, and join those into one."""

import numpy as np

from pcarb.kernels.jit import Flags, IntTable, ints, kernel, leaf, smaller
from pcarb.methods.reduction.links import Links


@leaf
def _is_there(links: Links, arc: int) -> bool:
    return bool(links.cost[arc] < np.inf or links.cost[arc ^ 1] < np.inf)


@kernel
def join_chains(
    links: Links, used: int, fixed: Flags, gone: Flags, joins: IntTable
) -> tuple[int, float]:
    """The first `used` arcs exist, and new ones follow. Returns the joins' number and their cost.

    A row of `joins` has the cheaper arc into a vertex, which it takes unless a path runs through
    it. Then come the other arc into it and the new arc that starts with the cheaper one, or -1.
    """
    size, (head, cost, length) = len(fixed), links
    first, following, degree = ints(size, -1), ints(len(head), -1), ints(size, 0)
    for arc in range(used):
        if _is_there(links, arc):
            following[arc], first[head[arc]] = first[head[arc]], arc
            degree[head[arc]] += 1
    count, total = 0, 0.0
    for origin in range(size):
        vertex = origin
        while vertex >= 0 and not fixed[vertex] and not gone[vertex] and 0 < degree[vertex] <= 2:
            one, other, arc = -1, -1, first[vertex]
            while arc >= 0:
                if _is_there(links, arc):
                    one, other = (arc, one) if one < 0 or cost[arc] < cost[one] else (one, arc)
                arc = following[arc]
            gone[vertex], total, new = True, total + cost[one], -1
            near, far = head[one ^ 1], head[(one if other < 0 else other) ^ 1]
            if near != far and smaller(cost[other ^ 1], cost[other] + cost[one ^ 1]) < np.inf:
                new, used = used, used + 2
                for way, into, out, end in ((new, one, other, far), (new + 1, other, one, near)):
                    head[way], cost[way] = end, cost[into] - cost[one] + cost[out ^ 1]
                    length[way] = length[into] + length[out ^ 1]
                    following[way], first[end], degree[end] = first[end], way, degree[end] + 1
            for arc in (one, other):
                if arc >= 0:
                    cost[arc] = cost[arc ^ 1] = np.inf
                    degree[head[arc ^ 1]] -= 1
            joins[count, 0], joins[count, 1], joins[count, 2], count = one, other, new, count + 1
            vertex = near if near == far else -1
    return count, total


@kernel
def part_joins(joins: IntTable, taken: Flags) -> None:
    """Mark the arcs that the `taken` new ones stand for, and those that the others leave."""
    for back in range(len(joins)):
        one, other, new = joins[-1 - back, 0], joins[-1 - back, 1], joins[-1 - back, 2]
        if new >= 0 and taken[new + 1]:
            taken[other] = taken[one ^ 1] = True
        else:
            taken[one] = True
            if new >= 0 and taken[new]:
                taken[other ^ 1] = True


@kernel
def follow_joins(joins: IntTable, taken: Flags) -> None:
    """Mark the new arcs whose paths are `taken`."""
    for row in range(len(joins)):
        one, other, new = joins[row, 0], joins[row, 1], joins[row, 2]
        if new >= 0:
            taken[new] = taken[one] and taken[other ^ 1]
            taken[new + 1] = taken[other] and taken[one ^ 1]
