"""Join a loose part of a Steiner tree to another, by a short path that its precedences allow."""

import math
from typing import NamedTuple

from pcarb.graphs.heap import Heap, clear, lower, new_heap, pop
from pcarb.kernels.jit import Floats, Ints, floats, helper, ints, leaf, uniform
from pcarb.methods.steiner.forest import UNUSED, Forest, change, parent_of
from pcarb.methods.steiner.optional import SteinerGraph

# A path's arcs seem dearer by up to this share, so that a part does not always take the same.
_NOISE = 0.2
STAMP, WORK = 0, 1


class Scratch(NamedTuple):
    """What one search for a path marks. A mark counts if it equals `counts[STAMP]`."""

    heap: Heap
    queue: Ints
    seen: Ints
    barred: Ints
    listed: Ints
    towards: Ints
    offset: Floats
    tops: Ints
    counts: Ints


@helper
def new_scratch(size: int) -> Scratch:
    return Scratch(
        new_heap(size),
        ints(size, 0),
        ints(size, 0),
        ints(size, 0),
        ints(size, 0),
        ints(size, 0),
        floats(size, 0.0),
        ints(size, 0),
        ints(2, 0),
    )


@leaf
def join(
    steiner: SteinerGraph, forest: Forest, scratch: Scratch, top: int, most: float, random: Ints
) -> bool:
    """Hang a part from the nearest other one that its precedences allow: Dijkstra, backwards."""
    graph, heap, counts = steiner.graph, scratch.heap, scratch.counts
    counts[STAMP] += 1
    count, room = _gather(steiner, forest, scratch, top), (most - forest.cost[0]) * (1 + _NOISE)
    clear(heap)
    for place in range(count):
        vertex = scratch.queue[place]
        _relax(steiner, scratch, vertex, scratch.offset[vertex], room, random)
    while heap.item[0]:
        vertex = pop(heap)
        scratch.seen[vertex] = counts[STAMP]
        if forest.arc[vertex] == UNUSED:
            _relax(steiner, scratch, vertex, heap.key[vertex], room, random)
            continue
        above = vertex
        while above >= 0 and scratch.barred[above] != counts[STAMP]:
            above, counts[WORK] = parent_of(graph, forest, above), counts[WORK] + 1
        if above < 0:
            return _attach(steiner, forest, scratch, vertex)
    return False


@leaf
def _gather(steiner: SteinerGraph, forest: Forest, scratch: Scratch, top: int) -> int:
    """List a part, bar its successors, and price turning it to be entered at each vertex."""
    graph, queue, stamp, count = steiner.graph, scratch.queue, scratch.counts[STAMP], 1
    queue[0], scratch.offset[top], done = top, 0.0, 0
    while done < count:
        vertex, done = queue[done], done + 1
        scratch.seen[vertex], leader, child = (
            stamp,
            graph.leader[vertex],
            forest.first_child[vertex],
        )
        if scratch.listed[leader] != stamp:
            scratch.listed[leader] = stamp
            for entry in range(graph.after_start[leader], graph.after_start[leader + 1]):
                scratch.barred[graph.after[entry]] = stamp
            scratch.counts[WORK] += (graph.after_start[leader + 1] - graph.after_start[leader]) // 4
        while child >= 0:
            queue[count], count, child = child, count + 1, forest.next_sibling[child]
    for place in range(1, count):
        vertex, arc = queue[place], forest.arc[queue[place]]
        back, scratch.offset[vertex] = steiner.reverse[arc], math.inf
        if back >= 0 and scratch.barred[vertex] != stamp:
            scratch.offset[vertex] = (
                scratch.offset[graph.tail[arc]] + graph.cost[back] - graph.cost[arc]
            )
    return count


@leaf
def _relax(
    steiner: SteinerGraph, scratch: Scratch, vertex: int, distance: float, room: float, random: Ints
) -> None:
    graph, stamp = steiner.graph, scratch.counts[STAMP]
    for arc in range(graph.start[vertex], graph.start[vertex + 1]):
        if distance + graph.cost[arc] > room:
            break
        tail = graph.tail[arc]
        scratch.counts[WORK] += 1
        if scratch.seen[tail] != stamp and scratch.barred[tail] != stamp:
            noisy = distance + graph.cost[arc] * (1 + _NOISE * uniform(random))
            if lower(scratch.heap, tail, noisy):
                scratch.towards[tail] = arc
    scratch.counts[WORK] += 2


@leaf
def _attach(steiner: SteinerGraph, forest: Forest, scratch: Scratch, start: int) -> bool:
    """Lay the path, and turn the part. False if a new vertex lies below one that it precedes."""
    graph, arc = steiner.graph, scratch.towards[start]
    while forest.arc[graph.head[arc]] == UNUSED:
        vertex = graph.head[arc]
        change(graph, forest, vertex, arc)
        if _is_below_a_successor(steiner, forest, scratch, vertex):
            return False
        arc = scratch.towards[vertex]
    while arc >= 0:
        old = forest.arc[graph.head[arc]]
        change(graph, forest, graph.head[arc], arc)
        arc = steiner.reverse[old] if old >= 0 else -1
    return True


@leaf
def _is_below_a_successor(
    steiner: SteinerGraph, forest: Forest, scratch: Scratch, vertex: int
) -> bool:
    graph, leader = steiner.graph, steiner.graph.leader[vertex]
    if graph.after_start[leader] == graph.after_start[leader + 1]:
        return False
    scratch.counts[STAMP] += 1
    for entry in range(graph.after_start[leader], graph.after_start[leader + 1]):
        scratch.barred[graph.after[entry]] = scratch.counts[STAMP]
    while vertex >= 0 and scratch.barred[vertex] != scratch.counts[STAMP]:
        vertex = parent_of(graph, forest, vertex)
    return vertex >= 0
