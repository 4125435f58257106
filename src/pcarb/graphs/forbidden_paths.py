"""Separation for the path-based model: a path from t down to s, where s must precede t."""

import heapq

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.jit import Floats, Ints, kernel


@kernel
def violated_path(support: Graph, value: Floats, s: int, tolerance: float) -> Ints:
    """The arcs of the path into s from a successor with the least sum of 1 - x, if below 1."""
    distance = np.full(support.size, 1 - tolerance)
    via = np.full(support.size, -1)
    distance[s] = 0.0
    heap = [(0.0, s)]
    while heap:
        length, vertex = heapq.heappop(heap)
        if support.precedes[s, vertex]:
            path = []
            while vertex != s:
                path.append(via[vertex])
                vertex = support.head[via[vertex]]
            return np.array(path)
        if length > distance[vertex]:
            continue
        for arc in range(support.start[vertex], support.start[vertex + 1]):
            other, longer = support.tail[arc], length + max(0.0, 1 - value[arc])
            if longer < distance[other]:
                distance[other], via[other] = longer, arc
                heapq.heappush(heap, (longer, other))
    return np.zeros(0, np.int64)
