"""All that the clause-learning search keeps. Literal 2v says that variable v is true, 2v + 1 false.

An arc variable says that `tail` is the parent of `vertex`, at the cost `length`. A level variable
has no tail, and says that the vertex's span is at least `length`. Other variables have no vertex.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcarb.graphs.heap import Heap
from pcarb.kernels.jit import FlagTable, HalfInts, Indices, Ints, inline, leaf

NONE = -1
UNBOUNDED = 2**30
# A clause in the arena: these fields, then its literals, of which the first two are watched.
# The clauses that watch a literal are a list through NEXT, which ends at 0.
SIZE, NEXT, GLUE, LITERALS = 0, 1, 3, 4


def _record(names: str, *others: tuple[str, str]) -> np.dtype[Any]:
    return np.dtype([*others, *((name, "i4") for name in names.split())], align=True)


# `reason` is a clause, or NONE, or ~(literal + 1) for the one false literal that forced it. `next`
# is the vertex's next arc or level, and `earlier` the level that capped the span before this one.
VARIABLE = _record(
    "depth reason phase seen decides vertex tail length next earlier", ("activity", "f8")
)
# `cap` is the vertex's lowest false level and `parent` its true arc. Children form a list.
VERTEX = _record(
    "inside first_arc top cap parent child sibling came_from came_by queued stamp",
    ("time", "i8"),
    ("old_time", "i8"),
)
# `propagated` and `timed` say how far the clauses and the times have followed the trail.
COUNTERS = _record(
    "variables filled assigned propagated timed depth stamp learnt",
    ("bump", "f8"),
    ("decay", "f8"),
    ("restart", "i8"),
    ("work", "i8"),
    ("conflicts", "i8"),
)


class ClauseSolver(NamedTuple):
    """The arrays of the clause-learning solver.

    `value` is 1, -1 or 0 by literal. `after` has the precedences among the vertices in play.
    """

    variable: Annotated[NDArray[Any], VARIABLE]
    vertex: Annotated[NDArray[Any], VERTEX]
    counters: Annotated[NDArray[Any], COUNTERS]
    value: HalfInts
    watch: Indices
    arena: Indices
    trail: Indices
    depth_start: HalfInts
    clause: Indices
    queue: HalfInts
    heap: Heap
    after_start: Ints
    after: Ints
    precedes: FlagTable


def new_solver(precedes: FlagTable, variables: int, arena: int) -> ClauseSolver:
    size = len(precedes)
    vertex, counters = np.zeros(size, VERTEX), np.zeros(1, COUNTERS)
    for name in ("first_arc", "top", "cap", "parent", "child"):
        vertex[name] = NONE
    counters["bump"] = counters["filled"] = 1
    return ClauseSolver(
        np.zeros(variables, VARIABLE),
        vertex,
        counters,
        np.zeros(2 * variables, np.int32),
        np.zeros(2 * variables, np.uint32),
        np.empty(arena, np.uint32),
        np.empty(variables, np.uint32),
        np.zeros(variables, np.int32),
        np.empty(variables, np.uint32),
        np.empty(2 * size + 2, np.int32),
        Heap(np.zeros(variables), np.zeros(variables + 1, np.int64), np.zeros(variables, np.int64)),
        np.zeros(size + 1, np.int64),
        np.zeros(0, np.int64),
        precedes,
    )


@inline
def assign(solver: ClauseSolver, literal: int, reason: int) -> None:
    counters, variable = solver.counters[0], solver.variable[literal >> 1]
    solver.value[literal], solver.value[literal ^ 1] = 1, -1
    variable.depth, variable.reason = counters.depth, reason
    solver.trail[counters.assigned] = literal
    counters.assigned += 1


@leaf
def store_clause(solver: ClauseSolver, size: int, glue: int) -> int:
    """Copy `solver.clause` into the arena. A glue of 0 is kept for good."""
    arena, at = solver.arena, solver.counters[0].filled
    arena[at + SIZE], arena[at + GLUE] = size, glue
    for index in range(size):
        arena[at + LITERALS + index] = solver.clause[index]
    for side in range(2 if size > 1 else 0):
        arena[at + NEXT + side] = solver.watch[solver.clause[side]]
        solver.watch[solver.clause[side]] = at
    solver.counters[0].filled += LITERALS + size
    solver.counters[0].learnt += glue > 0
    return at
