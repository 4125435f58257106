"""The least waiting that the fixed arcs force, kept up as a circulation while arcs are fixed.

Flow may follow an arc or a precedence freely, and go back over each arc once. Its gain is the
waiting. The times are its potentials, and so are best times for the fixed arcs.
"""

import numpy as np

from pcarb.graphs.heap import clear, lower, pop
from pcarb.kernels.jit import Ints, inline, leaf
from pcarb.methods.waiting.bounds.forbidding.frames import DelaySearch, PairLists, Vertices

# How a vertex was reached, unless by a precedence: then it is 2 * pair + the end that was left.
_DOWN, _UP = -1, -2
_ENDLESS = 2**30


@inline
def _reach(ways: DelaySearch, source: int, target: int, distance: float, way: int) -> None:
    if ways.settled[target] == 0 and lower(ways.heap, target, distance):
        ways.source[target], ways.way[target] = source, way


@leaf
def _delay(
    vertices: Vertices,
    pairs: PairLists,
    flow: Ints,
    start: int,
    goal: int,
    need: float,
    ways: DelaySearch,
) -> float:
    """Delay `start` by `need`, with all that must follow, but stop short of moving the goal.

    Returns what is still needed. `ways` then holds the way to the goal.
    """
    heap, settled, count, reached = ways.heap, ways.order, 0, need
    clear(heap)
    lower(heap, start, 0.0)
    while heap.item[0] and heap.key[heap.item[1]] < need:
        index = pop(heap)
        if index == goal:
            reached = heap.key[goal]
            break
        vertex = vertices[index]
        ways.settled[index], settled[count], count = 1, index, count + 1
        base, child = heap.key[index] - vertex.time, vertex.child
        while child >= 0:
            _reach(ways, index, child, base + vertices[child].time - vertices[child].length, _DOWN)
            child = vertices[child].sibling
        if vertex.fixed and vertex.flow > -1:
            _reach(
                ways,
                index,
                vertex.parent,
                base + vertices[vertex.parent].time + vertex.length,
                _UP,
            )
        for position in range(pairs.start[index], pairs.start[index + 1]):
            way = pairs.touching[position]
            if way & 1 == 0 or flow[way >> 1] > 0:
                other = pairs.ends[way >> 1, 1 - (way & 1)]
                _reach(ways, index, other, base + vertices[other].time, way)
    for position in range(count):
        ways.settled[settled[position]] = 0
        vertices[settled[position]].time += reached - heap.key[settled[position]]
    return need - reached


@leaf
def fix_arc(
    vertices: Vertices,
    pairs: PairLists,
    flow: Ints,
    head: int,
    noise: float,
    ways: DelaySearch,
) -> float:
    """Add the arc whose `parent` and `length` the head has. Returns the added waiting, or `inf`."""
    vertex, added = vertices[head], 0.0
    above = vertices[vertex.parent]
    for position in range(len(vertices)):
        ways.settled[position] = 0
    while True:
        early = above.time + vertex.length - vertex.time
        if early > noise:
            start, goal, need, amount = head, int(vertex.parent), early, _ENDLESS
        elif early < -noise and vertex.flow > -1:
            start, goal, need, amount = int(vertex.parent), head, -early, 1 + vertex.flow
        else:
            break
        gain = _delay(vertices, pairs, flow, start, goal, need, ways)
        if gain <= noise:
            continue
        for sending in range(2):
            target = goal
            while target != start:
                source, way = ways.source[target], ways.way[target]
                room = (
                    1 + vertices[source].flow
                    if way == _UP
                    else flow[way >> 1]
                    if way > 0 and way & 1
                    else _ENDLESS
                )
                if not sending:
                    amount = room if room < amount else amount
                elif way >= 0:
                    flow[way >> 1] += -amount if way & 1 else amount
                else:
                    vertices[source if way == _UP else target].flow += (
                        -amount if way == _UP else amount
                    )
                target = source
            if amount == _ENDLESS:
                return np.inf
        vertex.flow += amount if start == head else -amount
        added += gain * amount
    vertex.fixed, vertex.sibling, above.child = 1, above.child, head
    return added
