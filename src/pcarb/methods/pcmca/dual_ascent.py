"""Dual ascent over the paper's cuts (3). Without precedences it is Edmonds' algorithm."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph, has_successors, mark_successors, new_marks
from pcarb.graphs.heap import Heap, clear, lower, new_heap, pop
from pcarb.kernels.jit import Floats, Ints, floats, inline, ints, kernel

# A set may grow by this factor in one turn, which keeps the number of turns logarithmic.
_GROWTH = 1.5
_SMALL, _LARGE = 64, 1000
STEPS, CUTS, MEMBERS = 0, 1, 2


class Duals(NamedTuple):
    """The reduced costs, tight arcs and raised cuts of a dual ascent.

    An arc is tight once its `reduced` cost is 0; `tight_at` is the step at which that happened.

    The tight arcs into v are a list from `first_tight[v]` through `next_tight`. Each raised cut is
    three entries of `cuts`: its target, and the start and end of its set in `members`. It also has
    one of the dual `values`. Cuts that do not fit are not listed. `counts` has the numbers of
    STEPS, CUTS and MEMBERS.
    """

    reduced: Floats
    tight_at: Floats
    first_tight: Ints
    next_tight: Ints
    cuts: Ints
    values: Floats
    members: Ints
    counts: Ints


class AscentPass(NamedTuple):
    """The targets that wait for a turn, whom each vertex follows, and who was put off (as 1)."""

    turns: Heap
    follows: Ints
    put_off: Ints
    alone: bool


def new_pass(size: int, targets: Ints, alone: bool) -> AscentPass:
    turns = Heap(np.ones(size), np.zeros(size + 1, np.int64), np.zeros(size, np.int64))
    turns.item[: len(targets) + 1] = np.append(len(targets), targets)
    turns.place[targets] = 1 + np.arange(len(targets))
    return AscentPass(turns, np.arange(size), np.zeros(size, np.int64), alone)


def first_duals(graph: Graph) -> tuple[float, Duals]:
    """The bound and the duals of each vertex's cheapest arc. Each but the root must have one."""
    entered = np.diff(graph.start) > 0
    reduced = graph.cost - graph.cost[graph.start[graph.head]]
    tight = reduced <= 0
    next_tight = np.full(len(reduced), -1)
    followed = np.flatnonzero(tight[1:] & (graph.head[1:] == graph.head[:-1]))
    next_tight[followed] = followed + 1
    duals = Duals(
        reduced,
        np.where(tight, 0, np.inf),
        np.where(entered, graph.start[:-1], -1),
        next_tight,
        np.empty(3 * (8 * graph.size + 100), np.int64),
        np.empty(8 * graph.size + 100),
        np.empty(2 * len(reduced) + 30 * graph.size, np.int64),
        np.zeros(3, np.int64),
    )
    return float(graph.cost[graph.start[:-1][entered]].sum()), duals


@inline
def _leader(follows: Ints, vertex: int) -> int:
    while follows[vertex] != vertex:
        follows[vertex] = follows[follows[vertex]]
        vertex = follows[vertex]
    return vertex


@kernel
def raise_duals(
    graph: Graph, duals: Duals, state: AscentPass, max_work: float
) -> tuple[float, float]:
    """Raise cuts until the root reaches each target; return the gain and the work.

    A target's set is what reaches it over tight arcs while avoiding its successors. The smallest
    set has the turn. A turn is Dijkstra's algorithm backwards, which raises nested sets at once.

    A target without successors retires when its set meets another target, and follows that one
    from then on. So does one with successors whose set is large, but it is only put off: it needs
    a second pass with `alone`, in which each target runs on until it meets the root.

    The bound is valid at any step, so this pauses after `max_work` looks at an arc.
    """
    size, root, start, tail = graph.size, graph.root, graph.start, graph.tail
    reduced, counts = duals.reduced, duals.counts
    turns, follows, put_off, alone = state
    frontier, marks, seen = new_heap(size), new_marks(graph), ints(size, 0)
    inside, joined_at, level_of = ints(size, 0), ints(size, 0), floats(size, 0.0)
    gain = work = 0.0
    turn = 0
    while turns.item[0] and work < max_work:
        target, turn = pop(turns), turn + 1
        mark = mark_successors(graph, target, marks)
        plain = not has_successors(graph, target)
        limit = turns.key[turns.item[1]] if turns.item[0] and not alone else size
        seen[target], inside[0], level_of[target], joined_at[target] = turn, target, 0.0, 0
        count, closed, raised, level, met = 1, 0, 0, 0.0, -1
        clear(frontier)
        while True:
            while closed < count:
                vertex = inside[closed]
                closed += 1
                if not alone and _leader(follows, vertex) != target:
                    met = _leader(follows, vertex)
                if vertex == root or (met >= 0 and (plain or count > _LARGE)):
                    put_off[target] = vertex != root and not plain
                    follows[target] = root if vertex == root else met
                    break
                arc = duals.first_tight[vertex]
                while arc >= 0:
                    other = tail[arc]
                    if seen[other] != turn and marks[other] != mark:
                        seen[other], level_of[other], joined_at[other] = turn, level, counts[STEPS]
                        inside[count], count = other, count + 1
                    arc = duals.next_tight[arc]
            work += 4 * (closed - raised)
            if follows[target] != target:
                break
            if count > limit or (raised and met >= 0):
                lower(turns, target, float(count))
                break
            if raised == 0 and count > _SMALL and _GROWTH * count > limit:
                limit = _GROWTH * count
            for index in range(raised, count):
                vertex = inside[index]
                work += 2 * (start[vertex + 1] - start[vertex])
                for arc in range(start[vertex], start[vertex + 1]):
                    if seen[tail[arc]] != turn and marks[tail[arc]] != mark:
                        lower(frontier, tail[arc], reduced[arc] + level_of[vertex])
            raised = count
            counts[STEPS] += 1
            earlier = level
            while frontier.item[0] and (count == raised or frontier.key[frontier.item[1]] <= level):
                other = pop(frontier)
                if seen[other] != turn:
                    level = frontier.key[other]
                    seen[other], level_of[other], joined_at[other] = turn, level, counts[STEPS]
                    inside[count], count = other, count + 1
            if count == raised:
                return np.inf, work
            if 3 * counts[CUTS] < len(duals.cuts) and counts[MEMBERS] + size <= len(duals.members):
                at = 3 * counts[CUTS]
                duals.cuts[at], duals.cuts[at + 1] = target, counts[MEMBERS]
                duals.cuts[at + 2] = counts[MEMBERS] + raised
                duals.values[counts[CUTS]] = level - earlier
                counts[CUTS] += 1
        gain += level
        listed = counts[MEMBERS] + size <= len(duals.members)
        for index in range(raised):
            vertex = inside[index]
            if listed:
                duals.members[counts[MEMBERS]] = vertex
                counts[MEMBERS] += 1
            for arc in range(start[vertex], start[vertex + 1]):
                other = tail[arc]
                until = level_of[other] if seen[other] == turn else level
                if marks[other] != mark and until >= level_of[vertex] and reduced[arc] > 0:
                    reduced[arc] = (reduced[arc] + level_of[vertex]) - until
                    if reduced[arc] <= 0:
                        reduced[arc] = 0.0
                        duals.tight_at[arc] = joined_at[other] if until < level else counts[STEPS]
                        duals.next_tight[arc] = duals.first_tight[vertex]
                        duals.first_tight[vertex] = arc
    return gain, work
