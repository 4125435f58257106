"""The paper's Algorithm 1: a minimum (root, j)-cut that avoids the successors of j."""

import numpy as np

from pcarb.graphs.graph import (
    Graph,
    group_by,
    has_successors,
    mark_successors,
    new_marks,
    successor_mask,
)
from pcarb.kernels.jit import Flags, Floats, Ints, floats, ints, kernel

_EMPTY = 1e-9
_MOST_MEMBERS = 4_000_000
# Above this size, a cut is not sought again for each vertex that hangs below it.
_MERGE_ABOVE = 2500


def violated_sets(
    support: Graph, value: Floats, targets: Ints, tolerance: float, depth: int
) -> list[tuple[int, Ints]]:
    """Targets j and sets S whose allowed entering arcs carry less than 1 - tolerance.

    A set is reported once, for the first target that has it. Each is the smallest of its minimum
    cuts; a `depth` above 1 saturates that cut and looks for the next one around it.
    """
    found = np.zeros((2, depth * len(targets) + 1), np.int64)
    members = np.empty(min(depth * support.size**2, _MOST_MEMBERS), np.int64)
    merge = support.size > _MERGE_ABOVE
    count = _cut_sets(support, value, targets, tolerance, depth, merge, found[0], found[1], members)
    sets: dict[bytes, tuple[int, Ints]] = {}
    for target, first, last in zip(found[0, :count].tolist(), found[1], found[1, 1:], strict=False):
        inside = np.sort(members[first:last])
        sets.setdefault(inside.tobytes(), (target, inside))
    return list(sets.values())


@kernel
def _cut_sets(
    support: Graph,
    value: Floats,
    targets: Ints,
    tolerance: float,
    depth: int,
    merge: bool,
    found_target: Ints,
    found_start: Ints,
    members: Ints,
) -> int:
    """Augmenting paths, searched backwards from each target. Stops when `members` is full.

    With `merge`, earlier targets count as the root for a target without successors. A violated set
    still yields a cut, at the first of its vertices to be tried.
    """
    size, start, tail, head = support.size, support.start, support.tail, support.head
    leaving_start, leaving = group_by(tail, size)
    # An arc's flow and room belong to the target in `owner`, which spares resetting them.
    flow, room, owner = floats(len(value), 0.0), floats(len(value), 0.0), ints(len(value), -1)
    seen, marks, tried = ints(size, 0), new_marks(support), ints(size, 0)
    via, queue = ints(size, 0), ints(size, 0)
    count = search = 0
    for turn in range(len(targets)):
        target, total, cuts = targets[turn], 0.0, 0
        mark = mark_successors(support, target, marks)
        plain = merge and not has_successors(support, target)
        while total < 1 - tolerance and cuts < depth:
            search, done, reached, source = search + 1, 0, 1, -1
            seen[target], queue[0] = search, target
            while done < reached:
                vertex = queue[done]
                done += 1
                if vertex == support.root or (plain and tried[vertex]):
                    source = vertex
                    break
                for arc in range(start[vertex], start[vertex + 1]):
                    if owner[arc] != target:
                        owner[arc], flow[arc], room[arc] = target, 0.0, value[arc]
                    other = tail[arc]
                    if seen[other] != search and marks[other] != mark and room[arc] > _EMPTY:
                        seen[other], via[other], queue[reached] = search, arc, other
                        reached += 1
                for index in range(leaving_start[vertex], leaving_start[vertex + 1]):
                    arc = leaving[index]
                    other = head[arc]
                    if seen[other] != search and owner[arc] == target and flow[arc] > _EMPTY:
                        seen[other], via[other], queue[reached] = search, ~arc, other
                        reached += 1
            if source >= 0:
                amount, vertex = 1.0, source
                while vertex != target:
                    arc = via[vertex]
                    amount = np.minimum(amount, room[arc] if arc >= 0 else flow[~arc])
                    vertex = head[arc] if arc >= 0 else tail[~arc]
                while source != target:
                    forward = via[source] >= 0
                    arc = via[source] if forward else ~via[source]
                    flow[arc] += amount if forward else -amount
                    room[arc] -= amount if forward else -amount
                    source = head[arc] if forward else tail[arc]
                total += amount
                continue
            if found_start[count] + reached > len(members):
                return count
            for index in range(reached):
                vertex = members[found_start[count] + index] = queue[index]
                for arc in range(start[vertex], start[vertex + 1]):
                    if seen[tail[arc]] != search:
                        room[arc] = 1.0 - flow[arc]
            found_target[count], found_start[count + 1] = target, found_start[count] + reached
            count, cuts = count + 1, cuts + 1
        tried[target] = 1
    return count


@kernel
def _remove_reached(support: Graph, inside: Flags) -> None:
    start, leaving = group_by(support.tail, support.size)
    stack, height = ints(support.size, support.root), 1
    inside[support.root] = False
    while height:
        height -= 1
        vertex = stack[height]
        for index in range(start[vertex], start[vertex + 1]):
            head = support.head[leaving[index]]
            if inside[head]:
                inside[head], stack[height], height = False, head, height + 1


def unreached_set(support: Graph, target: int) -> Ints:
    """The vertices of V_j that the root cannot reach within it: the largest set with a cut of 0."""
    inside = ~successor_mask(support, target)
    _remove_reached(support, inside)
    return np.flatnonzero(inside)
