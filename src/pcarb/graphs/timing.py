"""The best entry times of a fixed tree."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import group_by
from pcarb.graphs.network_simplex import FlowArcs, improve_flow
from pcarb.graphs.potentials import raise_to_longest_paths
from pcarb.kernels.jit import Flags, Floats, Ints, IntTable, floats, helper, ints, kernel

_ROUNDING = 2e-15


class Timing(NamedTuple):
    """Entry times with the least `waiting`, and the `steps` that it took to find them.

    `load` says by how much the waiting would grow with the length of the arc into each vertex.
    """

    waiting: float
    time: Floats
    load: Floats
    steps: int


def best_entry_times(
    parent: Ints, arc_cost: Floats, pairs: IntTable, pays: Flags | None = None
) -> Floats | None:
    """Times that minimise the sum of d[j] - d[parent of j], or None if the tree has no times.

    The earliest times are not the best: one late parent can spare several children their waits.
    """
    timing = least_waiting(parent, arc_cost, parent >= 0 if pays is None else pays, pairs)
    if timing is None:
        return None
    # This removes the rounding errors of fractional costs.
    raise_to_longest_paths(*time_arcs(parent, arc_cost, pairs), timing.time)
    return timing.time[: len(parent)]


def least_waiting(parent: Ints, length: Floats, pays: Flags, pairs: IntTable) -> Timing | None:
    """Where only the waits of the vertices that pay count. None if there are no times.

    The sorted `pairs` may lead through hubs, which get times after those of the vertices.
    """
    hubs = max(0, pairs.max(initial=0) + 1 - len(parent))
    if not raise_to_longest_paths(*time_arcs(parent, length, pairs), np.zeros(len(parent) + hubs)):
        return None
    above = np.append(parent, np.full(hubs, parent.argmin()))
    length, pays = np.append(length, np.zeros(hubs)), np.append(pays, np.zeros(hubs, bool))
    return Timing(*_least_waiting(above, length, pays, pairs.copy(), np.zeros(len(pairs))))


def no_later_times(
    parent: Ints, length: Floats, pays: Flags, pairs: IntTable, time: Floats
) -> Floats:
    """Times with the least waiting, in which no pair is later than it is at the given `time`."""
    lateness = np.maximum(time[pairs[:, 0]] - time[pairs[:, 1]], 0)
    return _least_waiting(parent, length, pays, pairs, lateness)[1]


def time_arcs(parent: Ints, length: Floats, pairs: IntTable) -> tuple[Ints, Ints, Floats]:
    """The tails, heads and lengths of the tree's arcs, and then of the pairs."""
    child = np.flatnonzero(parent >= 0)
    tail, head = np.append(parent[child], pairs[:, 0]), np.append(child, pairs[:, 1])
    return tail, head, np.append(length[child], np.zeros(len(pairs)))


@helper
def _top_down(above: Ints) -> Ints:
    size = len(above)
    keys = ints(size, 0)
    for vertex in range(size):
        keys[vertex] = above[vertex] + 1
    start, children = group_by(keys, size + 1)
    order, count = ints(size, children[0]), 1
    for position in range(size):
        for index in range(start[order[position] + 1], start[order[position] + 2]):
            order[count], count = children[index], count + 1
    return order


@helper
def _worth_a_wait(above: Ints, order: Ints, pays: Flags, pairs: IntTable) -> Ints:
    """1 for the vertices at which some best times have all their waits.

    Below a vertex that pays, and has no predecessor of anything in its subtree, nobody need pay:
    one wait at the top serves all. And along a path without forks, a wait can move to the end.
    """
    size = len(above)
    is_end, holds_source, branches = ints(size, 0), ints(size, 0), ints(size, 0)
    for pair in range(len(pairs)):
        holds_source[pairs[pair, 0]] = is_end[pairs[pair, 0]] = is_end[pairs[pair, 1]] = 1
    for back in range(size - 1):
        vertex = order[size - 1 - back]
        holds_source[above[vertex]] |= holds_source[vertex]
        branches[above[vertex]] += is_end[vertex] or branches[vertex] > 0
    kept = ints(size, 0)
    kept[order[0]] = holds_source[order[0]] = 1
    for position in range(1, size):
        vertex = order[position]
        if holds_source[vertex]:
            kept[vertex] = is_end[vertex] or branches[vertex] > 1 or not pays[vertex]
        elif is_end[vertex] or branches[vertex]:
            kept[vertex] = holds_source[above[vertex]] or not pays[vertex]
    return kept


@kernel
def _least_waiting(
    above: Ints, length: Floats, pays: Flags, pairs: IntTable, lateness: Floats
) -> tuple[float, Floats, Floats, int]:
    """This is the dual of a flow, which begins as one unit on the arc of each vertex that pays.

    Each vertex comes at a fixed `offset` after a `node`, which is its nearest that may wait.
    """
    size, room = len(above), len(above) + len(pairs)
    order = _top_down(above)
    kept = _worth_a_wait(above, order, pays, pairs)
    tail, head, gain, flow = ints(room, 0), ints(room, 0), floats(room, 0.0), floats(room, 0.0)
    node, offset, nodes, waiting, tolerance = ints(size, 0), floats(size, 0.0), 1, 0.0, 0.0
    for position in range(1, size):
        vertex = order[position]
        node[vertex], offset[vertex] = node[above[vertex]], offset[above[vertex]] + length[vertex]
        tolerance = tolerance if length[vertex] == np.floor(length[vertex]) else _ROUNDING
        if kept[vertex]:
            tail[nodes], head[nodes], gain[nodes] = node[vertex], nodes, offset[vertex]
            flow[nodes], node[vertex], offset[vertex], nodes = pays[vertex], nodes, 0.0, nodes + 1
    count, last_into = nodes, ints(nodes, 0)
    for pair in range(len(pairs)):
        source, target, arc = node[pairs[pair, 0]], node[pairs[pair, 1]], count
        if last_into[target] and tail[last_into[target]] == source:
            arc = last_into[target]
        own = -offset[pairs[pair, 1]] - lateness[pair]
        tolerance = _ROUNDING if lateness[pair] else tolerance
        if arc == count or own > gain[arc]:
            tail[arc], head[arc], gain[arc] = source, target, own
        last_into[target], count = arc, count + (arc == count)
    at = floats(nodes, 0.0)
    arcs = FlowArcs(tail[:count], head[:count], gain[:count], flow[:count])
    steps = improve_flow(arcs, at, tolerance)
    for arc in range(nodes, count):
        waiting += flow[arc] * gain[arc]
    time, load = floats(size, 0.0), floats(size, 0.0)
    for vertex in range(size):
        time[vertex] = at[node[vertex]] + offset[vertex]
        if kept[vertex] and above[vertex] >= 0:
            load[vertex] = flow[node[vertex]] - pays[vertex]
            waiting += load[vertex] * gain[node[vertex]]
    return waiting, time, load, steps + 10 * room
