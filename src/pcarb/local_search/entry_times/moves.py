"""The two moves: shift a block of the line in time, or move one vertex to another time."""

from typing import NamedTuple

import numpy as np

from pcarb.kernels.jit import Floats, Ints, index, inline, kernel, larger, leaf, smaller, uniform
from pcarb.local_search.entry_times.state import BlockShift, MoveRules, Timeline, youngest_parent

_WORK_PER_MOVE, _WORK_PER_LOOK, _WORK_PER_VERTEX = 170, 3, 70
# The odds of a shift, and those of its forms. The others are of the times that a vertex may try.
_SHIFT, _MOVE_A_STEP, _AT_A_STEP, _SECOND_CUT = 0.5, 0.07, 0.8, 0.5
_AFTER_A_PARENT, _BEFORE_A_CHILD = 0.4, 0.3
# A move is given up once it costs so many scales too much.
_HOPELESS = 1.2


class TimeMoveScratch(NamedTuple):
    """A move's changes, as vertices with a new parent and span, and the state of its randomness.

    `reach[0]` is at least the distance in positions from any vertex to its parent.
    """

    vertex: Ints
    parent: Ints
    span: Floats
    random: Ints
    reach: Ints


def new_scratch(size: int) -> TimeMoveScratch:
    changes = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size)
    return TimeMoveScratch(*changes, np.zeros(1, np.int64), np.zeros(1, np.int64))


@inline
def _gap(line: Timeline, position: int) -> float:
    return float(
        line.time[index(line.order[index(position)])]
        - line.time[index(line.order[index(position - 1)])]
    )


@inline
def _is_tied(rules: MoveRules, line: Timeline, position: int) -> bool:
    return bool(rules.lead[line.order[position]] == rules.lead[line.order[position - 1]])


@inline
def _below(scratch: TimeMoveScratch, count: int) -> int:
    return int(uniform(scratch.random) * count)


@inline
def _adopt(line: Timeline, scratch: TimeMoveScratch, count: int) -> None:
    for change in range(count):
        vertex, parent = scratch.vertex[change], scratch.parent[change]
        line.parent[vertex], line.span[vertex] = parent, scratch.span[change]
        distance = (line.place[vertex] - line.place[parent]) >> 1
        scratch.reach[0] = distance if distance > scratch.reach[0] else scratch.reach[0]


@inline
def _cheap_arc(
    rules: MoveRules, line: Timeline, scratch: TimeMoveScratch, vertex: int, most: float
) -> int:
    """One of those into the vertex that cost at most so much, or the next."""
    first = last = rules.graph.start[vertex]
    while last + 1 < rules.graph.start[vertex + 1] and rules.graph.cost[last] <= most:
        last += 1
    return int(first + _below(scratch, last + 1 - first))


@inline
def _step_near(rules: MoveRules, line: Timeline, position: int, direction: int) -> int:
    """The first position from this one on, in that direction, at which the time rises, or 0."""
    while 0 < position < len(line.order):
        if _gap(line, position) > rules.noise:
            return position
        position += direction
    return 0


@leaf
def _propose_shift(
    rules: MoveRules, line: Timeline, scratch: TimeMoveScratch, vertex: int
) -> BlockShift:
    """The time grows or shrinks at one cut of the line, and perhaps the other way at a second."""
    size, position, graph = len(line.order), line.place[vertex] >> 1, rules.graph
    kind, side = uniform(scratch.random), 2 * _below(scratch, 2) - 1
    if kind < _MOVE_A_STEP:
        # A step moves to a place nearby, or closes.
        cut = _step_near(rules, line, position, side)
        other = cut - side * (1 + int(uniform(scratch.random) ** 2 * 8))
        by = -_gap(line, cut) if cut else 0.0
        other = other if uniform(scratch.random) < 0.8 else size
    else:
        # An arc gets just the time that it takes.
        arc = _cheap_arc(rules, line, scratch, vertex, line.span[vertex])
        first = (line.place[graph.tail[arc]] >> 1) + 1
        if first > position:
            return BlockShift(0, 0, 0.0)
        by = graph.cost[arc] - (line.time[vertex] - line.time[graph.tail[arc]])
        cut = first + _below(scratch, position + 1 - first)
        if by < 0 or uniform(scratch.random) < _AT_A_STEP:
            step = _step_near(rules, line, cut, side)
            step = step if first <= step <= position else _step_near(rules, line, cut, -side)
            cut = step if first <= step <= position else cut
        by, other = larger(by, -_gap(line, cut)), size
        if uniform(scratch.random) < _SECOND_CUT:
            other = (position + 1 if side > 0 else first - 1) + side * int(
                uniform(scratch.random) ** 2 * (position + 4 - first)
            )
            if by > 0 or uniform(scratch.random) < _AT_A_STEP:
                other = _step_near(rules, line, other, side)
    if not 0 < other < size:
        other = size
    elif _gap(line, other) < by or _is_tied(rules, line, other):
        by = 0.0
    if np.abs(by) <= rules.noise or cut == other or _is_tied(rules, line, cut):
        return BlockShift(0, 0, 0.0)
    return BlockShift(cut, other, by) if cut < other else BlockShift(other, cut, -by)


@leaf
def _try_shift(
    rules: MoveRules,
    line: Timeline,
    scratch: TimeMoveScratch,
    shift: BlockShift,
    first: int,
    room: float,
) -> tuple[float, int]:
    """Make it if it costs at most `room`. Returns the change and the work.

    Only a vertex whose arc crosses an end of the block can need a new parent. The `first` is the
    one that should gain. If the others lose much more, they are not all looked at.
    """
    size, count, looks = len(line.order), 0, 0
    hopeless = room + _HOPELESS * rules.scale[first]
    parent, span = youngest_parent(rules, line, first, shift)
    change, low, high = span - line.span[first], 2 * shift.low, 2 * shift.high
    scratch.vertex[0], scratch.parent[0], scratch.span[0], count = first, parent, span, 1
    position = shift.low
    while position < size and position < shift.high + scratch.reach[0] and change <= hopeless:
        if position == shift.low + scratch.reach[0] < shift.high:
            position = shift.high
            continue
        vertex = line.order[index(position)]
        above = line.place[index(line.parent[index(vertex)])]
        if above < (low if position < shift.high else high) and vertex != first:
            parent, span = youngest_parent(rules, line, vertex, shift)
            scratch.vertex[count], scratch.parent[count], scratch.span[count] = vertex, parent, span
            change, count = change + span - line.span[index(vertex)], count + 1
        position, looks = position + 1, looks + 1
    work = _WORK_PER_LOOK * looks + _WORK_PER_VERTEX * count
    if change > room:
        return 0.0, work
    for position in range(shift.low, shift.high):
        line.time[index(line.order[index(position)])] += shift.by
    _adopt(line, scratch, count)
    return change, work + shift.high - shift.low


@leaf
def _propose_place(
    rules: MoveRules, line: Timeline, scratch: TimeMoveScratch, vertex: int
) -> tuple[int, float]:
    """An odd place and a time, between the vertex's predecessors and its successors."""
    graph, low, high = rules.graph, 0, 2 * len(line.order)
    for item in range(rules.before.start[vertex], rules.before.start[vertex + 1]):
        place = line.place[index(rules.before.items[index(item)])]
        low = place if place > low else low
    for item in range(rules.after.start[vertex], rules.after.start[vertex + 1]):
        place = line.place[index(rules.after.items[index(item)])]
        high = place if place < high else high
    low, high = low >> 1, high >> 1
    earliest = line.time[line.order[low]]
    latest = line.time[line.order[high]] if high < len(line.order) else np.inf
    first, count = rules.leaving.start[vertex], rules.leaving.start[vertex + 1]
    kind = uniform(scratch.random)
    if kind < _AFTER_A_PARENT or first == count:
        arc = _cheap_arc(rules, line, scratch, vertex, line.span[vertex] + rules.scale[vertex])
        time = line.time[graph.tail[arc]] + graph.cost[arc]
    elif kind < _AFTER_A_PARENT + _BEFORE_A_CHILD:
        arc = rules.leaving.items[first + int(uniform(scratch.random) ** 2 * (count - first))]
        time = line.time[graph.head[arc]] - graph.cost[arc]
    else:
        time = line.time[line.order[low + _below(scratch, high - low)]]
    time = smaller(larger(time, earliest), latest)
    # The last positions whose times are earlier, and no later.
    earlier = line.place[vertex] >> 1
    while earlier > low and line.time[line.order[earlier]] >= time:
        earlier -= 1
    while earlier + 1 < high and line.time[line.order[earlier + 1]] < time:
        earlier += 1
    same = earlier
    while same + 1 < high and line.time[line.order[same + 1]] == time:
        same += 1
    behind = earlier + _below(scratch, same + 1 - earlier)
    is_tied = behind + 1 < len(line.order) and _is_tied(rules, line, behind + 1)
    return -1 if is_tied else 2 * behind + 1, time


@leaf
def _try_place(
    rules: MoveRules,
    line: Timeline,
    scratch: TimeMoveScratch,
    vertex: int,
    place: int,
    time: float,
    room: float,
) -> tuple[float, int]:
    """As for a shift. Its children need a new parent, and others may take it for theirs."""
    graph, still = rules.graph, BlockShift(0, 0, 0.0)
    old_place, old_time = line.place[vertex], line.time[vertex]
    line.place[vertex], line.time[vertex] = place, time
    parent, span = youngest_parent(rules, line, vertex, still)
    scratch.vertex[0], scratch.parent[0], scratch.span[0] = vertex, parent, span
    change, count, looks = span - line.span[vertex], 1, 0
    hopeless = room + _HOPELESS * rules.scale[vertex]
    for item in range(rules.leaving.start[vertex], rules.leaving.start[vertex + 1]):
        if change > hopeless:
            break
        arc, looks = index(rules.leaving.items[index(item)]), looks + 1
        head = graph.head[arc]
        parent, span = vertex, line.time[index(head)] - time
        if line.parent[index(head)] == vertex:
            parent, span = youngest_parent(rules, line, head, still)
        elif (
            (span >= line.span[index(head)])
            | (span + rules.noise < graph.cost[arc])
            | (line.place[index(head)] < place)
        ):
            continue
        scratch.vertex[count], scratch.parent[count], scratch.span[count] = head, parent, span
        change, count = change + span - line.span[index(head)], count + 1
    work = 2 * _WORK_PER_LOOK * looks + _WORK_PER_VERTEX * count
    if change > room:
        line.place[vertex], line.time[vertex] = old_place, old_time
        return 0.0, work
    position, step = old_place >> 1, 1 if place > old_place else -1
    while np.abs(2 * position - place) > 1:
        line.order[position] = line.order[position + step]
        line.place[line.order[position]] = 2 * position
        position += step
    line.order[position], line.place[vertex] = vertex, 2 * position
    scratch.reach[0] += position != old_place >> 1
    _adopt(line, scratch, count)
    return change, work


@inline
def _measure_reach(line: Timeline, scratch: TimeMoveScratch) -> None:
    most = 0
    for position in range(1, len(line.order)):
        distance = position - (line.place[index(line.parent[index(line.order[position])])] >> 1)
        most = distance if distance > most else most
    scratch.reach[0] = most


@kernel
def anneal_line(
    rules: MoveRules,
    line: Timeline,
    scratch: TimeMoveScratch,
    temperature: Floats,
    most_work: float,
    best: Ints,
) -> tuple[float, float]:
    """Returns the work, and the cost of the `best` parents seen. `temperature` is by vertex."""
    size, work, moves = len(line.order), 0, 0
    cost, least = 0.0, np.inf
    for vertex in range(size):
        cost += line.span[vertex]
    while work < most_work:
        if moves % size == 0:
            _measure_reach(line, scratch)
            if cost < least:
                least = cost
                for vertex in range(size):
                    best[vertex] = line.parent[vertex]
        position, moves = 1 + _below(scratch, size - 1), moves + 1
        vertex, change, spent = line.order[position], 0.0, 0
        room = -temperature[vertex] * np.log(1 - uniform(scratch.random))
        if uniform(scratch.random) < _SHIFT:
            shift = _propose_shift(rules, line, scratch, vertex)
            if shift.high:
                change, spent = _try_shift(rules, line, scratch, shift, vertex, room)
        elif not _is_tied(rules, line, position) and not (
            position + 1 < size and _is_tied(rules, line, position + 1)
        ):
            place, time = _propose_place(rules, line, scratch, vertex)
            if place > 0:
                change, spent = _try_place(rules, line, scratch, vertex, place, time, room)
        cost, work = cost + change, work + spent + _WORK_PER_MOVE
    return work, least
