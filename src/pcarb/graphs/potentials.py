"""Vertex potentials: longest paths, and the dual of a minimum-cost flow."""

import heapq

import numpy as np

from pcarb.graphs.jit import Floats, Ints, kernel

_EMPTY = 1e-9


@kernel
def longest_paths(size: int, tail: Ints, head: Ints, length: Floats) -> Floats:
    """The least d >= 0 with d[head] >= d[tail] + length, or nothing if a positive cycle bars it."""
    leaving = np.argsort(tail)
    start = np.searchsorted(tail[leaving], np.arange(size + 1))
    distance = np.zeros(size)
    changed = np.ones(size, np.bool_)
    for _ in range(size + 1):
        if not changed.any():
            return distance
        for vertex in range(size):
            if changed[vertex]:
                changed[vertex] = False
                for arc in leaving[start[vertex] : start[vertex + 1]]:
                    if distance[vertex] + length[arc] > distance[head[arc]]:
                        distance[head[arc]] = distance[vertex] + length[arc]
                        changed[head[arc]] = True
    return np.zeros(0)


@kernel
def flow_potentials(
    tail: Ints, head: Ints, cost: Floats, capacity: Floats, supply: Floats, initial: Floats
) -> Floats:
    """Optimal potentials p of a minimum-cost flow, by successive shortest paths.

    An arc's reduced cost is cost + p[tail] - p[head]. Under `initial` it must not be negative on
    an arc of infinite capacity. Supply that cannot be routed is left where it is.
    """
    size, arcs = len(supply), len(tail)
    potential, excess = initial.copy(), supply.copy()
    # Residual arc a + arcs is the reverse of arc a.
    source, sink = np.concatenate((tail, head)), np.concatenate((head, tail))
    price = np.concatenate((cost, -cost))
    room = np.concatenate((capacity, np.zeros(arcs)))
    for arc in range(arcs):
        if capacity[arc] < np.inf and cost[arc] + potential[tail[arc]] < potential[head[arc]]:
            room[arc], room[arc + arcs] = 0.0, capacity[arc]
            excess[tail[arc]] -= capacity[arc]
            excess[head[arc]] += capacity[arc]
    leaving = np.argsort(source)
    start = np.searchsorted(source[leaving], np.arange(size + 1))
    distance, via = np.zeros(size), np.zeros(size, np.int64)
    for origin in range(size):
        while excess[origin] > _EMPTY:
            distance[:] = np.inf
            distance[origin] = 0.0
            heap, end = [(0.0, origin)], -1
            while heap:
                length, vertex = heapq.heappop(heap)
                if excess[vertex] < -_EMPTY:
                    end = vertex
                    break
                if length > distance[vertex]:
                    continue
                for arc in leaving[start[vertex] : start[vertex + 1]]:
                    other = sink[arc]
                    longer = length + max(0.0, price[arc] + potential[vertex] - potential[other])
                    if room[arc] > _EMPTY and longer < distance[other]:
                        distance[other], via[other] = longer, arc
                        heapq.heappush(heap, (longer, other))
            if end < 0:
                break
            for vertex in range(size):
                potential[vertex] += min(0.0, distance[vertex] - distance[end])
            amount, vertex = min(excess[origin], -excess[end]), end
            while vertex != origin:
                amount, vertex = min(amount, room[via[vertex]]), source[via[vertex]]
            excess[origin] -= amount
            excess[end] += amount
            while end != origin:
                room[via[end]] -= amount
                room[(via[end] + arcs) % (2 * arcs)] += amount
                end = source[via[end]]
    return potential
