"""Random changes to a parent array. The root has the parent -1, and keeps it."""

from typing import NamedTuple

from pcarb.kernels.jit import Ints, inline, uniform
from pcarb.local_search.parents.quick_timing import TimingScratch
from pcarb.local_search.parents.tables import MoveTables

MOST_CHANGES = 64


class ParentMove(NamedTuple):
    """The vertices whose parent has changed, with their old parents; `length[0]` of them."""

    vertex: Ints
    old_parent: Ints
    length: Ints
    random: Ints


@inline
def _attach(move: ParentMove, parent: Ints, vertex: int, above: int) -> None:
    count = move.length[0]
    if count < MOST_CHANGES and 0 <= parent[vertex] != above and above >= 0:
        move.vertex[count], move.old_parent[count] = vertex, parent[vertex]
        move.length[0] += 1
        parent[vertex] = above


@inline
def _cheap_parent(tables: MoveTables, move: ParentMove, vertex: int) -> int:
    """Mostly one of the vertex's dozen cheapest parents, but any is possible."""
    choices = tables.parent_start[vertex + 1] - tables.parent_start[vertex]
    draw = uniform(move.random)
    rank = (
        draw * (choices if choices < 12 else 12)
        if uniform(move.random) < 0.7
        else draw * draw * choices
    )
    return tables.parents[tables.parent_start[vertex] + int(rank)]


@inline
def _random_child(move: ParentMove, tree: TimingScratch, vertex: int) -> int:
    child, chosen, seen = tree.first_child[vertex], -1, 0
    while child >= 0:
        seen += 1
        if seen == 1 or uniform(move.random) * seen < 1:
            chosen = child
        child = tree.next_sibling[child]
    return chosen


@inline
def _hand_over(move: ParentMove, parent: Ints, tree: TimingScratch, vertex: int, heir: int) -> None:
    """Give the heir those of the vertex's old children that are still its own."""
    child = tree.first_child[vertex]
    while child >= 0:
        if child != heir and parent[child] == vertex:
            _attach(move, parent, child, heir)
        child = tree.next_sibling[child]


@inline
def _relocate(
    tables: MoveTables, move: ParentMove, parent: Ints, tree: TimingScratch, top: int, to: int
) -> None:
    """Lift out a piece of a path, and put it below `to` with some of that vertex's children."""
    bottom = top
    while uniform(move.random) < 0.4 and tree.first_child[bottom] >= 0:
        bottom = _random_child(move, tree, bottom)
    above = parent[top]
    heir = _random_child(move, tree, bottom) if uniform(move.random) < 0.5 else -1
    if heir >= 0:
        _attach(move, parent, heir, above)
    child = tree.first_child[bottom]
    while child >= 0:
        if child != heir:
            to_heir = heir >= 0 and tables.cost[heir, child] < tables.cost[above, child]
            _attach(move, parent, child, heir if to_heir else above)
        child = tree.next_sibling[child]
    _attach(move, parent, top, to)
    child = tree.first_child[to]
    while child >= 0:
        chance = 0.8 if tables.cost[bottom, child] <= tables.cost[to, child] else 0.4
        if child != top and uniform(move.random) < chance:
            _attach(move, parent, child, bottom)
        child = tree.next_sibling[child]


@inline
def _reverse(move: ParentMove, parent: Ints, tree: TimingScratch, bottom: int, to: int) -> None:
    """Turn round a path that ends at `bottom`, and hang it below `to` or where it hung."""
    below, vertex = bottom, parent[bottom]
    while parent[vertex] >= 0 and vertex != to:
        above = parent[vertex]
        _attach(move, parent, vertex, below)
        below, vertex = vertex, above
        if uniform(move.random) < 0.35 or move.length[0] > MOST_CHANGES // 2:
            break
    _attach(move, parent, bottom, to if uniform(move.random) < 0.5 else vertex)
    if below != bottom and uniform(move.random) < 0.5:
        _hand_over(move, parent, tree, bottom, below)


@inline
def _swap(move: ParentMove, parent: Ints, tree: TimingScratch, one: int, other: int) -> None:
    if other < 0 or other == one or parent[one] == other or parent[other] == one:
        return
    above = parent[one]
    _attach(move, parent, one, parent[other])
    _attach(move, parent, other, above)
    _hand_over(move, parent, tree, one, other)
    _hand_over(move, parent, tree, other, one)


@inline
def _exchange(
    tables: MoveTables, move: ParentMove, parent: Ints, tree: TimingScratch, vertex: int, to: int
) -> None:
    """Re-parent two vertices: the second breaks the cycle of the first, or makes way for it."""
    above = parent[vertex]
    second, walker, seen = -1, to, 0
    while walker >= 0 and walker != vertex:
        seen += 1
        if uniform(move.random) * seen < 1:
            second = walker
        walker = parent[walker]
    displaced = _random_child(move, tree, to)
    _attach(move, parent, vertex, to)
    if walker < 0:
        second, displaced = displaced, -1
    if second >= 0 and second != vertex:
        tail = parent[second]
        stays_near = uniform(move.random) < 0.5
        _attach(move, parent, second, above if stays_near else _cheap_parent(tables, move, second))
        if displaced >= 0 and uniform(move.random) < 0.3:
            _attach(move, parent, displaced, tail)


@inline
def propose(tables: MoveTables, move: ParentMove, parent: Ints, tree: TimingScratch) -> None:
    vertex = 1 + int(uniform(move.random) * (len(parent) - 1))
    to, kind = _cheap_parent(tables, move, vertex), uniform(move.random)
    if kind < 0.2:
        _attach(move, parent, vertex, to)
    elif kind < 0.55:
        _relocate(tables, move, parent, tree, vertex, to)
    elif kind < 0.7:
        _reverse(move, parent, tree, vertex, to)
    elif kind < 0.78:
        _swap(move, parent, tree, vertex, _random_child(move, tree, to))
    else:
        _exchange(tables, move, parent, tree, vertex, to)
