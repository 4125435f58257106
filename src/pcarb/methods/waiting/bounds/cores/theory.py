"""What arcs and spans mean: the parents must form a valid tree, and entry times must exist.

A function that finds a conflict writes its clause, all false, and returns its size; else 0.
"""

from pcarb.kernels.jit import inline, leaf
from pcarb.methods.waiting.bounds.cores.state import NONE, UNBOUNDED, ClauseSolver

_BY_ARC, _BY_SPAN, _BY_PRECEDENCE = 0, 1, 2


@inline
def _longest_span(solver: ClauseSolver, vertex: int) -> int:
    cap = solver.vertex[vertex].cap
    return UNBOUNDED if cap == NONE else solver.variable[cap].length - 1


@leaf
def _cut_off_set(solver: ClauseSolver, target: int) -> int:
    """The paper's cut (3): with spans this short, no allowed arc enters a set around the target."""
    vertices, variables, queue = solver.vertex, solver.variable, solver.queue
    solver.counters[0].stamp += 1
    stamp, done, count = solver.counters[0].stamp, 0, 1
    queue[0], vertices[target].stamp = target, stamp
    while done < count:
        vertex, done = queue[done], done + 1
        longest, arc = _longest_span(solver, vertex), vertices[vertex].first_arc
        if longest == UNBOUNDED:
            return 0
        while arc != NONE:
            tail = variables[arc].tail
            new = vertices[tail].stamp != stamp and not solver.precedes[target, tail]
            if new and variables[arc].length <= longest:
                vertices[tail].stamp, queue[count], count = stamp, tail, count + 1
            arc = variables[arc].next
    for index in range(count):
        level = vertices[queue[index]].cap
        arc = vertices[queue[index]].first_arc
        cheapest = UNBOUNDED
        while arc != NONE:
            tail = variables[arc].tail
            crossing = vertices[tail].stamp != stamp and not solver.precedes[target, tail]
            if crossing and variables[arc].length < cheapest:
                cheapest = variables[arc].length
            arc = variables[arc].next
        while variables[level].next != NONE and variables[level].length < cheapest:
            level = variables[level].next
        solver.clause[index] = 2 * level
    return count


@leaf
def path_conflict(solver: ClauseSolver, vertex: int) -> int:
    """Whether the path up from the vertex meets itself or one of its successors."""
    above, count = vertex, 0
    while solver.vertex[above].parent != NONE:
        above, count = solver.variable[solver.vertex[above].parent].tail, count + 1
        if above == vertex or solver.precedes[vertex, above]:
            size = _cut_off_set(solver, vertex)
            if size:
                return size
            above = vertex
            for index in range(count):
                solver.clause[index] = 2 * solver.vertex[above].parent + 1
                above = solver.variable[solver.vertex[above].parent].tail
            return count
    return 0


@leaf
def _explain_cycle(solver: ClauseSolver, last: int) -> int:
    """The cycle through `last` gains time. Its surplus is spent on naming longer spans."""
    vertices, variables = solver.vertex, solver.variable
    surplus, count = -1, 0
    for writing in range(2):
        vertex = last
        while True:
            source, kind = vertices[vertex].came_from, vertices[vertex].came_by
            arc = vertices[vertex if kind == _BY_ARC else source].parent
            if kind != _BY_PRECEDENCE and not writing:
                surplus += (
                    variables[arc].length if kind == _BY_ARC else -_longest_span(solver, source)
                )
            elif kind != _BY_PRECEDENCE:
                # An arc can be in a cycle both ways, if that is all of it.
                if count == 0 or solver.clause[0] != 2 * arc + 1:
                    solver.clause[count], count = 2 * arc + 1, count + 1
                if kind == _BY_SPAN:
                    level = vertices[source].cap
                    while surplus > 0 and variables[level].next != NONE:
                        level, surplus = variables[level].next, surplus - 1
                    solver.clause[count], count = 2 * level, count + 1
            vertex = source
            if vertex == last:
                break
    return count


@inline
def _push(solver: ClauseSolver, source: int, target: int, length: int, kind: int, end: int) -> int:
    """Delay the target if the edge asks for it, and queue it; return the queue's new end."""
    head, size = solver.vertex[target], len(solver.vertex)
    if head.time < solver.vertex[source].time + length:
        if head.stamp != solver.counters[0].stamp:
            head.stamp, head.old_time = solver.counters[0].stamp, head.time
        head.time, head.came_from, head.came_by = solver.vertex[source].time + length, source, kind
        if not head.queued:
            head.queued, solver.queue[end] = 1, target
            return end + 1 if end < size else 0
    return end


@leaf
def _add_edge(solver: ClauseSolver, source: int, target: int, length: int, kind: int) -> int:
    """The times keep all other edges. Restore that with this one, or find its positive cycle."""
    vertices, size = solver.vertex, len(solver.vertex)
    solver.counters[0].stamp += 1
    stamp, front = solver.counters[0].stamp, 0
    end = _push(solver, source, target, length, kind, front)
    while front != end and vertices[source].stamp != stamp:
        vertex, front = solver.queue[front], front + 1 if front < size else 0
        vertices[vertex].queued = 0
        solver.counters[0].work += 12
        for pair in range(solver.after_start[vertex], solver.after_start[vertex + 1]):
            end = _push(solver, vertex, solver.after[pair], 0, _BY_PRECEDENCE, end)
        child = vertices[vertex].child
        while child != NONE:
            end = _push(
                solver, vertex, child, solver.variable[vertices[child].parent].length, _BY_ARC, end
            )
            child = vertices[child].sibling
        if vertices[vertex].parent != NONE and vertices[vertex].cap != NONE:
            tail = solver.variable[vertices[vertex].parent].tail
            end = _push(solver, vertex, tail, -_longest_span(solver, vertex), _BY_SPAN, end)
    if vertices[source].stamp != stamp:
        return 0
    for vertex in range(size):
        if vertices[vertex].stamp == stamp:
            vertices[vertex].time, vertices[vertex].queued = vertices[vertex].old_time, 0
    return _explain_cycle(solver, source)


@inline
def take_literal(solver: ClauseSolver, literal: int) -> int:
    """The clauses have been propagated. `undo_literal` is due even after a conflict."""
    variable = solver.variable[literal >> 1]
    if variable.vertex == NONE or not solver.vertex[variable.vertex].inside:
        return 0
    index, vertex = variable.vertex, solver.vertex[variable.vertex]
    if variable.tail != NONE and not literal & 1:
        above = solver.vertex[variable.tail]
        vertex.parent = literal >> 1
        vertex.sibling, above.child = above.child, index
        size = path_conflict(solver, index)
        if size:
            return size
        # The edges come one at a time, so the way back must not count yet.
        cap, vertex.cap = vertex.cap, NONE
        size = _add_edge(solver, variable.tail, index, variable.length, _BY_ARC)
        vertex.cap = cap
        if size:
            return size
    elif variable.tail == NONE and literal & 1 and variable.length <= _longest_span(solver, index):
        variable.earlier, vertex.cap = vertex.cap, literal >> 1
    else:
        return 0
    if vertex.parent == NONE or vertex.cap == NONE:
        return 0
    tail = solver.variable[vertex.parent].tail
    return _add_edge(solver, index, tail, -_longest_span(solver, index), _BY_SPAN)


@inline
def undo_literal(solver: ClauseSolver, literal: int) -> None:
    variable = solver.variable[literal >> 1]
    if variable.vertex != NONE:
        vertex = solver.vertex[variable.vertex]
        if vertex.parent == literal >> 1:
            vertex.parent, solver.vertex[variable.tail].child = NONE, vertex.sibling
        elif vertex.cap == literal >> 1:
            vertex.cap = variable.earlier
