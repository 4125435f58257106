"""A greedy tree that attaches each vertex after its predecessors, and suits both problems."""

import numpy as np

from pcarb.graphs.graph import Graph, group_by
from pcarb.graphs.heap import lower, new_heap, pop
from pcarb.kernels.jit import Floats, Ints, floats, ints, kernel, larger


@kernel
def tree_in_order(graph: Graph, priority: Floats, timed: bool) -> tuple[Ints, float]:
    """Attach, of the vertices whose predecessors are in, the one whose arc has least priority.

    If `timed`, the wait is added to an arc's priority. Returns the parents and at least the tree's
    cost, which is `inf` exactly if every tree forms a cycle together with the precedences.
    """
    size, tail, cost = graph.size, graph.tail, graph.cost
    leaving_start, leaving = group_by(tail, size)
    missing, arc_into, parent = ints(size, 0), ints(size, -1), ints(size, -1)
    to_come, latest = ints(size, 0), floats(size, 0.0)
    for head in graph.after:
        missing[head] += 1
    for leader in graph.leader:
        to_come[leader] += 1
    time, ready_at, heap = floats(size, -1.0), floats(size, 0.0), new_heap(size)
    vertex, total = graph.root, 0.0
    time[vertex] = 0.0
    for _ in range(size - 1):
        # A list is released when the last of those that share it is in.
        leader = graph.leader[vertex]
        to_come[leader], latest[leader] = to_come[leader] - 1, larger(latest[leader], time[vertex])
        first = graph.after_start[leader]
        for entry in range(first, first if to_come[leader] else graph.after_start[leader + 1]):
            head = graph.after[entry]
            if timed and latest[leader] > ready_at[head]:
                ready_at[head] = latest[leader]
            missing[head] -= 1
            if missing[head] == 0:
                for arc in range(graph.start[head], graph.start[head + 1]):
                    if time[tail[arc]] >= 0:
                        wait = ready_at[head] - time[tail[arc]] - cost[arc]
                        if lower(heap, head, priority[arc] + (wait if wait > 0 else 0.0)):
                            arc_into[head] = arc
        for position in range(leaving_start[vertex], leaving_start[vertex + 1]):
            arc = leaving[position]
            head = graph.head[arc]
            if missing[head] == 0 and time[head] < 0:
                wait = ready_at[head] - time[vertex] - cost[arc]
                if lower(heap, head, priority[arc] + (wait if wait > 0 else 0.0)):
                    arc_into[head] = arc
        if heap.item[0] == 0:
            return parent, np.inf
        vertex = pop(heap)
        arc = arc_into[vertex]
        wait = ready_at[vertex] - time[tail[arc]] - cost[arc]
        span = cost[arc] + (wait if wait > 0 else 0.0)
        parent[vertex], time[vertex] = tail[arc], time[tail[arc]] + span
        total += span
    return parent, total
