"""Conflict-driven clause learning under assumptions, which all stand at depth 1."""

from pcarb.graphs.heap import clear, lower, pop
from pcarb.kernels.jit import HalfInts, inline, kernel, leaf, signed
from pcarb.kernels.jit import index as unsigned
from pcarb.methods.waiting.bounds.cores.state import (
    GLUE,
    LITERALS,
    NEXT,
    NONE,
    SIZE,
    ClauseSolver,
    assign,
    store_clause,
)
from pcarb.methods.waiting.bounds.cores.theory import path_conflict, take_literal, undo_literal

SATISFIED, UNDECIDED = -1, -2


@leaf
def _backtrack(solver: ClauseSolver, depth: int) -> None:
    counters = solver.counters[0]
    while counters.depth > depth and counters.assigned > solver.depth_start[depth + 1]:
        counters.assigned -= 1
        literal = solver.trail[counters.assigned]
        variable = solver.variable[literal >> 1]
        if counters.assigned < counters.timed:
            undo_literal(solver, literal)
            counters.timed = counters.assigned
        solver.value[literal] = solver.value[literal ^ 1] = 0
        variable.phase, counters.propagated = 1 - (literal & 1), counters.assigned
        if variable.decides:
            lower(solver.heap, literal >> 1, -variable.activity)
    if counters.depth > depth:
        counters.depth = depth


@inline
def _propagate(solver: ClauseSolver) -> int:
    """The size of a false clause, written to `solver.clause`, or 0. Negative if it is new."""
    counters, arena = solver.counters[0], solver.arena
    value, variables = solver.value, solver.variable
    while counters.propagated < counters.assigned:
        false = signed(solver.trail[counters.propagated]) ^ 1
        counters.propagated += 1
        counters.work += 20
        if false & 1 and variables[false >> 1].tail != NONE:
            arc = solver.vertex[variables[false >> 1].vertex].first_arc
            while arc != NONE:
                if value[2 * arc] == 0:
                    assign(solver, 2 * arc + 1, ~(false + 1))
                elif value[2 * arc] > 0 and arc != false >> 1:
                    solver.clause[0], solver.clause[1] = false, 2 * arc + 1
                    return 2
                arc = variables[arc].next
        at, link = solver.watch[false], 0
        while at:
            counters.work += 6
            side = 0 if arena[at + LITERALS] == false else 1
            following, other = arena[at + NEXT + side], arena[at + LITERALS + 1 - side]
            moved = False
            if value[other] <= 0:
                for place in range(
                    unsigned(at + LITERALS + 2), unsigned(at + LITERALS + arena[at + SIZE])
                ):
                    literal = arena[place]
                    if value[literal] >= 0:
                        arena[at + LITERALS + side], arena[place] = literal, false
                        arena[at + NEXT + side], solver.watch[literal] = solver.watch[literal], at
                        moved = True
                        break
                if not moved and value[other] < 0:
                    for index in range(arena[at + SIZE]):
                        solver.clause[index] = arena[at + LITERALS + index]
                    return signed(arena[at + SIZE])
                if not moved:
                    assign(solver, other, at)
            if not moved:
                link = at + NEXT + side
            elif link == 0:
                solver.watch[false] = following
            else:
                arena[link] = following
            at = following
    while counters.timed < counters.assigned:
        counters.timed += 1
        size = take_literal(solver, solver.trail[counters.timed - 1])
        if size:
            return -size
    return 0


@inline
def _reason_size(solver: ClauseSolver, reason: int) -> int:
    return signed(solver.arena[reason + SIZE]) if reason >= 0 else 1


@inline
def _reason_literal(solver: ClauseSolver, reason: int, index: int) -> int:
    return signed(solver.arena[reason + LITERALS + index]) if reason >= 0 else ~reason - 1


@inline
def _deepest_first(solver: ClauseSolver, size: int) -> None:
    clause = solver.clause
    for first in range(2):
        for index in range(first + 1, size):
            if (
                solver.variable[clause[index] >> 1].depth
                > solver.variable[clause[first] >> 1].depth
            ):
                clause[first], clause[index] = clause[index], clause[first]


@leaf
def _resolve(solver: ClauseSolver, size: int) -> int:
    """Replace the false clause by one with a single literal of this depth; return its size.

    At depth 1 it is resolved to the end, which leaves only assumptions.
    """
    counters, variables, clause = solver.counters[0], solver.variable, solver.clause
    count = pending = 0
    position, reason = counters.assigned, NONE
    while True:
        for index in range(size):
            literal = clause[index] if reason == NONE else _reason_literal(solver, reason, index)
            variable = variables[literal >> 1]
            if not variable.seen and variable.depth and solver.value[literal] < 0:
                variable.seen = 1
                variable.activity += counters.bump
                if variable.depth == counters.depth:
                    pending += 1
                else:
                    clause[count], count = literal, count + 1
        counters.work += 10 * size
        reason = NONE
        while pending and reason == NONE:
            position -= 1
            variable = variables[solver.trail[position] >> 1]
            if variable.seen:
                pending -= 1
                if variable.reason == NONE or (pending == 0 and counters.depth > 1):
                    clause[count], count = solver.trail[position] ^ 1, count + 1
                else:
                    variable.seen, reason = 0, variable.reason
        if reason == NONE:
            break
        size = _reason_size(solver, reason)
    # A literal goes if the others already imply it. Those that go are moved to the end.
    kept = 0
    for index in range(count):
        reason = variables[clause[index] >> 1].reason
        needed = reason == NONE or variables[clause[index] >> 1].depth == counters.depth
        for other in range(0 if needed else _reason_size(solver, reason)):
            variable = variables[_reason_literal(solver, reason, other) >> 1]
            needed |= variable.depth > 0 and not variable.seen
        if needed:
            clause[kept], clause[index] = clause[index], clause[kept]
            kept += 1
    for index in range(count):
        variables[clause[index] >> 1].seen = 0
    return kept


@leaf
def _glue(solver: ClauseSolver, size: int) -> int:
    """About the number of different depths in the clause."""
    depths = glue = 0
    for index in range(size):
        bit = 1 << (solver.variable[solver.clause[index] >> 1].depth % 63)
        glue, depths = glue + (depths & bit == 0), depths | bit
    return glue


@leaf
def _reset_heap(solver: ClauseSolver) -> None:
    counters = solver.counters[0]
    clear(solver.heap)
    for index in range(counters.variables):
        variable = solver.variable[index]
        variable.activity /= counters.bump
        if variable.decides:
            lower(solver.heap, index, -variable.activity)
    counters.bump = 1.0


@kernel
def search(solver: ClauseSolver, assumptions: HalfInts, conflicts: int) -> int:
    """SATISFIED, UNDECIDED, or the size of a clause of negated assumptions in `solver.clause`."""
    counters, variables, value = solver.counters[0], solver.variable, solver.value
    _backtrack(solver, 0)
    assumed = since_restart = 0
    while counters.filled + 2 * (counters.variables + LITERALS) < len(solver.arena):
        size = _propagate(solver)
        if size == 0 and counters.depth == 0:
            counters.depth, solver.depth_start[1], assumed = 1, counters.assigned, 0
        if size == 0 and assumed < len(assumptions):
            literal, assumed = assumptions[assumed], assumed + 1
            if value[literal] == 0:
                assign(solver, literal, NONE)
            elif value[literal] < 0:
                solver.clause[0] = literal
                size = _resolve(solver, 1)
                solver.clause[size] = literal ^ 1
                return size + 1
            continue
        if size == 0:
            if conflicts <= 0:
                return UNDECIDED
            if since_restart > counters.restart:
                _backtrack(solver, 1)
                since_restart = 0
            chosen = NONE
            while solver.heap.item[0] and chosen == NONE:
                chosen = pop(solver.heap)
                chosen = chosen if value[2 * chosen] == 0 else NONE
                counters.work += 30
            if chosen != NONE:
                counters.depth += 1
                solver.depth_start[counters.depth] = counters.assigned
                assign(solver, 2 * chosen + 1 - variables[chosen].phase, NONE)
                continue
            for vertex in range(len(solver.vertex)):
                size = size or -path_conflict(solver, vertex)
            if size == 0:
                return SATISFIED
        conflicts, since_restart = conflicts - 1, since_restart + 1
        counters.conflicts += 1
        _deepest_first(solver, size if size > 0 else -size)
        depth = variables[solver.clause[0] >> 1].depth
        if depth == 0:
            return 0
        if size < 0:
            size = -size
            store_clause(solver, size, _glue(solver, size))
        _backtrack(solver, depth)
        size = _resolve(solver, size)
        if depth == 1:
            return size
        _deepest_first(solver, size)
        reason = store_clause(solver, size, _glue(solver, size))
        _backtrack(solver, variables[solver.clause[1] >> 1].depth if size > 1 else 0)
        assign(solver, solver.clause[0], reason)
        counters.bump /= counters.decay
        if counters.bump > 1e100:
            _reset_heap(solver)
    return UNDECIDED


@kernel
def rewrite(solver: ClauseSolver, literals: HalfInts, most_glue: int, replay: bool) -> bool:
    """Between searches, add clauses that each end in NONE. False if they cannot be satisfied.

    A `most_glue` above 0 forgets the older learnt clauses with more. `replay` makes the times
    start afresh, as they must when other vertices come into play.
    """
    counters, arena = solver.counters[0], solver.arena
    _backtrack(solver, 0)
    if replay:
        while counters.timed:
            counters.timed -= 1
            undo_literal(solver, solver.trail[counters.timed])
        for vertex in solver.vertex:
            vertex.time = 0
        _reset_heap(solver)
    if most_glue:
        end, at, counters.filled, counters.learnt = counters.filled, 1, 1, 0
        for literal in range(2 * counters.variables):
            solver.watch[literal] = 0
        while at < end:
            size, glue = arena[at + SIZE], arena[at + GLUE]
            keep = glue <= most_glue or (at > 0.8 * end and size < 60)
            for index in range(size):
                solver.clause[index] = arena[at + LITERALS + index]
                keep &= solver.value[solver.clause[index]] <= 0
            at += LITERALS + size
            if keep:
                store_clause(solver, size, glue)
    size, satisfied = 0, False
    for literal in literals:
        if literal != NONE:
            satisfied |= solver.value[literal] > 0
            solver.clause[size], size = literal, size + (solver.value[literal] == 0)
            if solver.variable[literal >> 1].decides:
                lower(solver.heap, literal >> 1, -solver.variable[literal >> 1].activity)
            continue
        if not satisfied and size == 0:
            return False
        if not satisfied and size == 1:
            assign(solver, solver.clause[0], NONE)
        elif not satisfied:
            store_clause(solver, size, 0)
        size, satisfied = 0, False
    return True
