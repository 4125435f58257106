"""Separation for the path-based model: a path from t down to s, where s must precede t."""

from pcarb.graphs.graph import Graph, mark_successors, new_marks
from pcarb.graphs.heap import lower, new_heap, pop
from pcarb.kernels.jit import Floats, Ints, ints, kernel


@kernel
def violated_path(support: Graph, value: Floats, s: int, tolerance: float) -> Ints:
    """The arcs of the path into s from a successor with the least sum of 1 - x, if below 1."""
    size = support.size
    heap, via, done, marks = new_heap(size), ints(size, -1), ints(size, 0), new_marks(support)
    path, count = ints(size, 0), 0
    mark = mark_successors(support, s, marks)
    lower(heap, s, 0.0)
    while heap.item[0]:
        vertex = pop(heap)
        done[vertex] = 1
        if marks[vertex] == mark:
            while vertex != s:
                path[count], count = via[vertex], count + 1
                vertex = support.head[via[vertex]]
            break
        for arc in range(support.start[vertex], support.start[vertex + 1]):
            other = support.tail[arc]
            longer = heap.key[vertex] + (1 - value[arc] if value[arc] < 1 else 0.0)
            if longer < 1 - tolerance and not done[other] and lower(heap, other, longer):
                via[other] = arc
    return path[:count]
