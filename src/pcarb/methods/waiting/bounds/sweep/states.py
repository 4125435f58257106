"""A search through time, one unit at a step, for small instances. See docs/cycle.md.

A state gives each vertex's age: how long ago it was entered. Sets of vertices are bit masks.
"""

from typing import NamedTuple

import numpy as np

from pcarb.kernels.jit import Ints, IntTable, ShortTable, inline, ints, kernel, leaf

NO_ARC = 10**6
NOT_ENTERED = -2
# Entered, but no longer worth having as a parent. Forgetting its age merges states.
_RETIRED = -1


class SweepSearch(NamedTuple):
    """The instance, stack and hash table of a search through time.

    A row of `stack` is the ages, the cost so far, and the parents; one of `seen` omits those.
    """

    root: int
    cost: IntTable
    successors: Ints
    stack: ShortTable
    seen: ShortTable


class _RemainingProblem(NamedTuple):
    """The arborescence problem on the vertices to come, with the entered ones as its root."""

    rest: Ints
    earliest: Ints
    entry_cost: Ints
    reduced: IntTable
    tight: Ints


@leaf
def _set_earliest(sweep: SweepSearch, age: Ints, rest: Ints, earliest: Ints) -> None:
    for j in rest:
        earliest[j] = NO_ARC
        for i in range(len(age)):
            if age[i] >= 0:
                earliest[j] = min(earliest[j], max(0, sweep.cost[i, j] - age[i]))
    changed = True
    while changed:
        changed = False
        for i in rest:
            for j in rest:
                if earliest[i] + sweep.cost[i, j] < earliest[j]:
                    earliest[j], changed = earliest[i] + sweep.cost[i, j], True
    for s in rest:
        for t in rest:
            if sweep.successors[s] >> t & 1:
                earliest[t] = max(earliest[t], earliest[s])


@inline
def _raise_cut(
    sweep: SweepSearch, relaxed: _RemainingProblem, rest: Ints, inside: int, barred: int
) -> int:
    reduced, root = relaxed.reduced, sweep.root
    step = NO_ARC
    for j in rest:
        if inside >> j & 1:
            step = min(step, reduced[j, root])
            for i in rest:
                if not barred >> i & 1:
                    step = min(step, reduced[j, i])
    for j in rest:
        if inside >> j & 1:
            reduced[j, root] -= step
            relaxed.tight[j] |= (reduced[j, root] == 0) << root
            for i in rest:
                if not barred >> i & 1:
                    reduced[j, i] -= step
                    relaxed.tight[j] |= (reduced[j, i] == 0) << i
    return step


@leaf
def _cost_to_come(
    sweep: SweepSearch, age: Ints, entered: int, relaxed: _RemainingProblem, rest: Ints
) -> int:
    """A lower bound, by dual ascent. An entered vertex costs at least its age by then."""
    root, earliest, reduced = sweep.root, relaxed.earliest, relaxed.reduced
    _set_earliest(sweep, age, rest, earliest)
    total = 0
    for j in rest:
        if earliest[j] > 0 and sweep.successors[j] & entered:
            return NO_ARC
        cheapest = NO_ARC
        for i in range(len(age)):
            if age[i] >= 0:
                cheapest = min(cheapest, max(sweep.cost[i, j], age[i] + earliest[j]))
        relaxed.entry_cost[j] = reduced[j, root] = cheapest
        relaxed.tight[j] = 0
        for i in rest:
            reduced[j, i] = sweep.cost[i, j]
        total += _raise_cut(sweep, relaxed, rest, 1 << j, 1 << j)
    connected = 0
    while total < NO_ARC // 2:
        target, smallest, smallest_size = -1, 0, len(age)
        for j in rest:
            if connected >> j & 1:
                continue
            inside, scanned, size = 1 << j, 0, 0
            while inside != scanned and not inside >> root & 1:
                new, scanned = inside & ~scanned, inside
                for i in rest:
                    if new >> i & 1:
                        inside |= relaxed.tight[i] & ~sweep.successors[j]
                        size += 1
            if inside >> root & 1:
                connected |= 1 << j
            elif size < smallest_size:
                target, smallest, smallest_size = j, inside, size
        if target < 0:
            break
        total += _raise_cut(sweep, relaxed, rest, smallest, smallest | sweep.successors[target])
    return total


@leaf
def _seen_before(sweep: SweepSearch, age: Ints, spent: int) -> bool:
    """Whether the state was reached as cheaply before. A slot keeps the latest state, whole."""
    digest = 0
    for value in age:
        digest = (digest ^ (digest >> 29) ^ value) * 0x2545F4914F6CDD1D + 1
    slot = sweep.seen[(digest >> 20) & (len(sweep.seen) - 1)]
    same = 0 < slot[-1] <= spent + 1
    for vertex in range(len(age)):
        same &= slot[vertex] == age[vertex]
        slot[vertex] = age[vertex]
    if not same:
        slot[-1] = spent + 1
    return same


@inline
def _excess(sweep: SweepSearch, relaxed: _RemainingProblem, j: int, span: int) -> int:
    """How much entering j, `span` after an entered parent, adds to the bound."""
    return span - relaxed.entry_cost[j] + relaxed.reduced[j, sweep.root]


@inline
def _has_better_parent(sweep: SweepSearch, age: Ints, i: int, j: int, soonest: int) -> bool:
    """Whether a younger vertex can be j's parent whenever i can. The lower number breaks a tie."""
    delay = sweep.cost[i, j] - age[i]
    delay = delay if delay > soonest else soonest
    for other in range(len(age)):
        younger = 0 <= age[other] < age[i] + (other < i)
        if younger and sweep.cost[other, j] - age[other] <= delay:
            return True
    return False


@leaf
def _retire(
    sweep: SweepSearch, age: Ints, relaxed: _RemainingProblem, rest: Ints, slack: int
) -> bool:
    changed = False
    for i in range(len(age)):
        useful = age[i] < 0
        for j in rest:
            if useful:
                break
            span = max(sweep.cost[i, j], age[i] + relaxed.earliest[j])
            useful = _excess(sweep, relaxed, j, span) <= slack and not _has_better_parent(
                sweep, age, i, j, relaxed.earliest[j]
            )
        if not useful:
            age[i], changed = _RETIRED, True
    return changed


@kernel
def sweep_states(sweep: SweepSearch, height: int, budget: int, states: int) -> int:
    """Go on with a depth-first search for a tree within the budget; return the stack's height.

    0 says that there is none. -1 says that the first row of the stack holds one, which keeps every
    rule but one: over arcs of cost 0, a vertex may lie below its successor.
    """
    size, stack = len(sweep.cost), sweep.stack
    reduced, age, parent = np.empty((size, size), np.int64), ints(size, 0), ints(size, 0)
    relaxed = _RemainingProblem(ints(size, 0), ints(size, 0), ints(size, 0), reduced, ints(size, 0))
    for _ in range(states):
        if height == 0:
            break
        height -= 1
        spent, entered, count = int(stack[height, size]), 0, 0
        for vertex in range(size):
            age[vertex], parent[vertex] = stack[height, vertex], stack[height, size + 1 + vertex]
            if age[vertex] == NOT_ENTERED:
                relaxed.rest[count] = vertex
                count += 1
            else:
                entered |= 1 << vertex
        if count == 0:
            for vertex in range(size):
                stack[0, size + 1 + vertex] = parent[vertex]
            return -1
        rest = relaxed.rest[:count]
        if _seen_before(sweep, age, spent):
            continue
        slack = budget - spent - _cost_to_come(sweep, age, entered, relaxed, rest)
        if slack < 0 or (
            _retire(sweep, age, relaxed, rest, slack) and _seen_before(sweep, age, spent)
        ):
            continue
        # Time may pass once the predecessors of all entered vertices are in.
        owed = 0
        for j in rest:
            owed |= sweep.successors[j] & entered
        if not owed:
            for vertex in range(size):
                stack[height, vertex] = age[vertex] + (age[vertex] >= 0)
            height += 1
        for j in rest:
            youngest = -1
            for i in range(size):
                if age[i] >= sweep.cost[i, j] and (youngest < 0 or age[i] < age[youngest]):
                    youngest = i
            if (
                youngest < 0
                or relaxed.earliest[j]
                or _excess(sweep, relaxed, j, age[youngest]) > slack
            ):
                continue
            row = stack[height]
            for vertex in range(size):
                row[vertex], row[size + 1 + vertex] = age[vertex], parent[vertex]
            row[j], row[size], row[size + 1 + j] = 0, spent + age[youngest], youngest
            height += 1
    return height
