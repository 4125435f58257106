"""Dual ascent over the paper's cuts (3). Without precedences it is Edmonds' algorithm."""

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.jit import FlagTable, Floats, Ints, IntTable, kernel, leaf


@leaf
def _spread(tight: IntTable, closed: Ints, members: Ints, count: int, vertex: int) -> int:
    """Add to `members` all that reaches `vertex` over tight arcs; return their new count."""
    scanned = count
    while True:
        entering = tight[vertex]
        for word in range(len(closed)):
            new = entering[word] & ~closed[word]
            if new:
                closed[word] |= new
                for bit in range(64):
                    if new >> bit & 1:
                        members[count] = 64 * word + bit
                        count += 1
        if scanned == count:
            return count
        vertex = members[scanned]
        scanned += 1


@kernel
def dual_ascent(graph: Graph, max_work: float) -> tuple[float, Floats, Floats, Ints, FlagTable]:
    """The bound, reduced costs, the step at which each arc became tight, and the raised cuts.

    Each target j keeps the set that reaches it over tight arcs while avoiding its successors. The
    smallest set without the root is raised until one more arc into it is tight. The bound is
    valid at any step, so the ascent just stops after `max_work` looks at an arc.
    """
    size, root, start, tail = graph.size, graph.root, graph.start, graph.tail
    words = (size + 63) // 64
    reduced = graph.cost.copy()
    tight_at = np.full(len(reduced), np.inf)
    tight = np.zeros((size, words), np.int64)
    # closed[j] has the members of j's set and the successors that may never join it.
    closed = np.zeros((size, words), np.int64)
    members = np.empty((size, size), np.int64)
    count = np.ones(size, np.int64)
    bound = 0.0
    for j in range(size):
        members[j, 0] = j
        for other in range(size):
            if other == j or graph.precedes[j, other]:
                closed[j, other >> 6] |= 1 << (other & 63)
        if j != root:
            bound += graph.cost[start[j]]
        for arc in range(start[j], start[j + 1]):
            reduced[arc] -= graph.cost[start[j]]
            if reduced[arc] <= 0:
                tight[j, tail[arc] >> 6] |= 1 << (tail[arc] & 63)
                tight_at[arc] = 0.0

    raised = [(0, 0)][:0]
    touched = np.arange(size)
    touched_count = size
    is_member = np.zeros((size, size), np.bool_)
    for j in range(size):
        is_member[j, j] = True
    outside = np.zeros(size, np.bool_)
    work = 0.0
    while work < max_work:
        target = -1
        for j in range(size):
            if is_member[j, root]:
                continue
            for vertex in touched[:touched_count]:
                if is_member[j, vertex]:
                    before = count[j]
                    count[j] = _spread(tight, closed[j], members[j], before, vertex)
                    for joined in members[j, before : count[j]]:
                        is_member[j, joined] = True
            if not is_member[j, root] and (target < 0 or count[j] < count[target]):
                target = j
        if target < 0:
            break
        inside = members[target, : count[target]]
        for vertex in range(size):
            outside[vertex] = not (is_member[target, vertex] or graph.precedes[target, vertex])
        step = np.inf
        for vertex in inside:
            work += start[vertex + 1] - start[vertex]
            for arc in range(start[vertex], start[vertex + 1]):
                step = min(step, reduced[arc] if outside[tail[arc]] else np.inf)
        bound += step
        if step == np.inf:
            break
        raised.append((target, count[target]))
        touched_count = 0
        for vertex in inside:
            for arc in range(start[vertex], start[vertex + 1]):
                reduced[arc] -= step * outside[tail[arc]]
                if reduced[arc] <= 0 and tight_at[arc] == np.inf:
                    tight[vertex, tail[arc] >> 6] |= 1 << (tail[arc] & 63)
                    tight_at[arc] = len(raised)
                    if touched_count == 0 or touched[touched_count - 1] != vertex:
                        touched[touched_count] = vertex
                        touched_count += 1
        work += size

    targets = np.zeros(len(raised), np.int64)
    sets = np.zeros((len(raised), size), np.bool_)
    for cut, (target, members_then) in enumerate(raised):
        targets[cut] = target
        for vertex in members[target, :members_then]:
            sets[cut, vertex] = True
    return bound, reduced, tight_at, targets, sets
