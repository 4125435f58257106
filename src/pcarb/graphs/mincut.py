"""The paper's Algorithm 1: a minimum (root, j)-cut that avoids the successors of j."""

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.jit import Flags, FlagTable, Floats, Ints, kernel, leaf

_EMPTY = 1e-9


@leaf
def _search(
    support: Graph,
    leaving: Ints,
    leaving_start: Ints,
    capacity: Floats,
    flow: Floats,
    target: int,
    inside: Flags,
    via: Ints,
    queue: Ints,
) -> bool:
    """Mark what reaches the target in the residual graph; stop early if the root does."""
    blocked = support.precedes[target]
    inside[:] = False
    inside[target] = True
    queue[0] = target
    done, found = 0, 1
    while done < found and not inside[support.root]:
        vertex = queue[done]
        done += 1
        for arc in range(support.start[vertex], support.start[vertex + 1]):
            other = support.tail[arc]
            if not inside[other] and not blocked[other] and capacity[arc] - flow[arc] > _EMPTY:
                inside[other], via[other], queue[found] = True, arc, other
                found += 1
        for arc in leaving[leaving_start[vertex] : leaving_start[vertex + 1]]:
            other = support.head[arc]
            if not inside[other] and flow[arc] > _EMPTY:
                inside[other], via[other], queue[found] = True, ~arc, other
                found += 1
    return inside[support.root]


@leaf
def _augment(support: Graph, capacity: Floats, flow: Floats, target: int, via: Ints) -> float:
    amount = 1.0
    vertex = support.root
    while vertex != target:
        arc = via[vertex]
        amount = min(amount, capacity[arc] - flow[arc] if arc >= 0 else flow[~arc])
        vertex = support.head[arc] if arc >= 0 else support.tail[~arc]
    vertex = support.root
    while vertex != target:
        arc = via[vertex]
        flow[arc if arc >= 0 else ~arc] += amount if arc >= 0 else -amount
        vertex = support.head[arc] if arc >= 0 else support.tail[~arc]
    return amount


@kernel
def violated_sets(
    support: Graph, value: Floats, targets: Ints, tolerance: float, depth: int
) -> tuple[Ints, FlagTable]:
    """Targets j and sets S whose allowed entering arcs carry less than 1 - tolerance.

    A set is reported once, for the first target that has it. Each is the smallest of its minimum
    cuts; a `depth` above 1 saturates that cut and looks for the next one around it.
    """
    size = support.size
    leaving = np.argsort(support.tail)
    leaving_start = np.searchsorted(support.tail[leaving], np.arange(size + 1))
    inside = np.zeros(size, np.bool_)
    via, queue = np.zeros(size, np.int64), np.zeros(size, np.int64)
    found_targets = np.zeros(depth * len(targets), np.int64)
    found_sets = np.empty((depth * len(targets), size), np.bool_)
    seen = {0}
    count = 0
    for target in targets:
        capacity, flow = value.copy(), np.zeros(len(value))
        total, cuts = 0.0, 0
        while total < 1 - tolerance and cuts < depth:
            if _search(support, leaving, leaving_start, capacity, flow, target, inside, via, queue):
                total += _augment(support, capacity, flow, target, via)
                continue
            cuts += 1
            digest = 1
            for vertex in np.flatnonzero(inside):
                digest = (digest ^ (digest >> 29) ^ int(vertex)) * 0x2545F4914F6CDD1D + 1
            if digest not in seen:
                seen.add(digest)
                found_targets[count], found_sets[count] = target, inside
                count += 1
            for arc in range(len(value)):
                if inside[support.head[arc]] and not inside[support.tail[arc]]:
                    capacity[arc] = 1.0
    return found_targets[:count], found_sets[:count]


@kernel
def unreached_set(support: Graph, target: int) -> Flags:
    """The vertices of V_j that the root cannot reach within it: the largest set with a cut of 0."""
    blocked = support.precedes[target]
    inside = ~blocked
    inside[support.root] = False
    changed = True
    while changed:
        changed = False
        for arc, head in enumerate(support.head):
            tail = support.tail[arc]
            if inside[head] and not inside[tail] and not blocked[tail]:
                inside[head], changed = False, True
    return inside
