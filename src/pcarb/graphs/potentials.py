"""Vertex potentials: shortest and longest paths, and the dual of a minimum-cost flow."""

import numpy as np

from pcarb.graphs.graph import Graph, group_by
from pcarb.graphs.heap import clear, lower, new_heap, pop
from pcarb.kernels.jit import Floats, Ints, helper, ints, kernel

_EMPTY = 1e-9


@kernel
def distances(graph: Graph) -> Floats:
    """From the root, whatever the precedences. A vertex that it does not reach has 0."""
    start, leaving = group_by(graph.tail, graph.size)
    heap, done = new_heap(graph.size), ints(graph.size, 0)
    lower(heap, graph.root, 0.0)
    while heap.item[0]:
        vertex = pop(heap)
        done[vertex] = 1
        for index in range(start[vertex], start[vertex + 1]):
            if not done[graph.head[leaving[index]]]:
                lower(
                    heap, graph.head[leaving[index]], heap.key[vertex] + graph.cost[leaving[index]]
                )
    return heap.key


@helper
def _finishing_order(size: int, start: Ints, leaving: Ints, head: Ints) -> Ints:
    """The vertices in the order in which a depth-first search leaves them."""
    cursor, stack, order, count = ints(size, -1), ints(size, 0), ints(size, 0), 0
    for origin in range(size):
        height = 0
        if cursor[origin] < 0:
            cursor[origin], stack[0], height = start[origin], origin, 1
        while height:
            vertex = stack[height - 1]
            if cursor[vertex] == start[vertex + 1]:
                order[count], count, height = vertex, count + 1, height - 1
                continue
            other = head[leaving[cursor[vertex]]]
            cursor[vertex] += 1
            if cursor[other] < 0:
                cursor[other], stack[height], height = start[other], other, height + 1
    return order


def raise_to_longest_paths(tail: Ints, head: Ints, length: Floats, time: Floats) -> bool:
    """Raise `time` until time[head] >= time[tail] + length. False if a positive cycle bars it."""
    return _raise_components(tail, head, length, time, np.full(len(time), -1))


def strong_components(size: int, tail: Ints, head: Ints) -> Ints:
    """For each vertex, the highest that it reaches and that reaches it."""
    component, last = np.full(size, -1), np.arange(size)
    _raise_components(tail, head, np.zeros(len(tail)), np.zeros(size), component)
    np.maximum.at(last, component, np.arange(size))
    return last[component]


@kernel
def _raise_components(
    tail: Ints, head: Ints, length: Floats, time: Floats, component: Ints
) -> bool:
    """Also names each vertex's `component` by one of its members.

    Lengths are not negative, so a strong component has one time. Kosaraju's second pass finds the
    components in topological order.
    """
    size = len(time)
    leaving_start, leaving = group_by(tail, size)
    start, entering = group_by(head, size)
    order = _finishing_order(size, leaving_start, leaving, head)
    members = ints(size, 0)
    for position in range(size):
        leader = order[size - 1 - position]
        if component[leader] >= 0:
            continue
        component[leader], members[0], count, done, latest = leader, leader, 1, 0, 0.0
        while done < count:
            vertex = members[done]
            done += 1
            latest = time[vertex] if time[vertex] > latest else latest
            for index in range(start[vertex], start[vertex + 1]):
                arc = entering[index]
                other = tail[arc]
                if component[other] < 0:
                    component[other], members[count], count = leader, other, count + 1
                if component[other] == leader and length[arc] > 0:
                    return False
                if time[other] + length[arc] > latest:
                    latest = time[other] + length[arc]
        for index in range(count):
            time[members[index]] = latest
    return True


@kernel
def _route(
    source: Ints, sink: Ints, price: Floats, room: Floats, excess: Floats, p: Floats
) -> None:
    """Successive shortest paths in a residual graph whose second half reverses the first."""
    size, arcs = len(excess), len(source) // 2
    start, leaving = group_by(source, size)
    heap, via, settled, seen = new_heap(size), ints(size, 0), ints(size, 0), ints(size, 0)
    search = 0
    for origin in range(size):
        while excess[origin] > _EMPTY:
            search, count, end = search + 1, 0, -1
            clear(heap)
            lower(heap, origin, 0.0)
            while heap.item[0]:
                vertex = pop(heap)
                if excess[vertex] < -_EMPTY:
                    end = vertex
                    break
                seen[vertex], settled[count], count = search, vertex, count + 1
                for index in range(start[vertex], start[vertex + 1]):
                    arc = leaving[index]
                    other = sink[arc]
                    if room[arc] > _EMPTY and seen[other] != search:
                        reduced = price[arc] + p[vertex] - p[other]
                        if lower(heap, other, heap.key[vertex] + (reduced if reduced > 0 else 0.0)):
                            via[other] = arc
            if end < 0:
                break
            for index in range(count):
                p[settled[index]] += heap.key[settled[index]] - heap.key[end]
            amount, vertex = np.minimum(excess[origin], -excess[end]), end
            while vertex != origin:
                amount, vertex = np.minimum(amount, room[via[vertex]]), source[via[vertex]]
            excess[origin] -= amount
            excess[end] += amount
            while end != origin:
                room[via[end]] -= amount
                room[(via[end] + arcs) % (2 * arcs)] += amount
                end = source[via[end]]


def flow_potentials(
    tail: Ints, head: Ints, cost: Floats, capacity: Floats, supply: Floats, initial: Floats
) -> Floats:
    """Optimal potentials p of a minimum-cost flow.

    An arc's reduced cost is cost + p[tail] - p[head]. Under `initial` it must not be negative on
    an arc of infinite capacity. Supply that cannot be routed is left where it is.
    """
    potential, size = initial.copy(), len(supply)
    full = np.isfinite(capacity) & (cost + potential[tail] < potential[head])
    flow = np.where(full, capacity, 0.0)
    excess = supply + np.bincount(head, flow, size) - np.bincount(tail, flow, size)
    ends = np.concatenate([tail, head]), np.concatenate([head, tail])
    room = np.concatenate([capacity - flow, flow])
    _route(*ends, np.concatenate([cost, -cost]), room, excess, potential)
    return potential
