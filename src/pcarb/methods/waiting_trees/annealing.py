"""Simulated annealing over parent arrays for PCMCA-WT.

It visits only trees that form no cycle together with the precedences. These keep the precedences
and have entry times, which one pass forward and one backward find nearly at their best.
"""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.jit import Floats, Ints, helper, kernel, leaf
from pcarb.methods.waiting_trees.landscape import Landscape

_MOST_CHANGES = 64


class _Timing(NamedTuple):
    first_child: Ints
    next_sibling: Ints
    waiting_for: Ints
    order: Ints
    time: Floats


class _Move(NamedTuple):
    """The vertices whose parent has changed, with their old parents; `length[0]` of them."""

    vertex: Ints
    old_parent: Ints
    length: Ints
    random: Ints


@helper
def _new_timing(size: int) -> _Timing:
    ints = np.zeros((4, size), np.int64)
    return _Timing(ints[0], ints[1], ints[2], ints[3], np.zeros(size))


@leaf
def _evaluate(land: Landscape, parent: Ints, timing: _Timing) -> float:
    """The tree's cost with waits, or `inf` if it forms a cycle with the precedences."""
    first_child, next_sibling, waiting_for, order, time = timing
    size, root, cost = land.graph.size, land.graph.root, land.cost
    for vertex in range(size):
        first_child[vertex], time[vertex] = -1, 0.0
        waiting_for[vertex] = land.predecessors[vertex] + 1
    for vertex in range(size):
        if vertex != root:
            next_sibling[vertex] = first_child[parent[vertex]]
            first_child[parent[vertex]] = vertex
    order[0] = root
    done, found = 0, 1
    while done < found:
        vertex = order[done]
        done += 1
        now, child = time[vertex], first_child[vertex]
        while child >= 0:
            time[child] = max(time[child], now + cost[vertex, child])
            waiting_for[child] -= 1
            if waiting_for[child] == 0:
                order[found] = child
                found += 1
            child = next_sibling[child]
        for index in range(land.start[vertex], land.start[vertex + 1]):
            after = land.successor[index]
            time[after] = max(time[after], now)
            waiting_for[after] -= 1
            if waiting_for[after] == 0:
                order[found] = after
                found += 1
    if found < size:
        return np.inf
    # Delaying a vertex that has children never costs, and can merge their waits into one.
    total = 0.0
    for position in range(size - 1, -1, -1):
        vertex = order[position]
        child, children, latest = first_child[vertex], 0, np.inf
        while child >= 0:
            latest = min(latest, time[child] - cost[vertex, child])
            total += time[child]
            children += 1
            child = next_sibling[child]
        if children and position:
            for index in range(land.start[vertex], land.start[vertex + 1]):
                latest = min(latest, time[land.successor[index]])
            time[vertex] = latest
        total -= children * time[vertex]
    return total


@leaf
def _uniform(move: _Move) -> float:
    move.random[0] = move.random[0] * 6364136223846793005 + 1442695040888963407
    return ((move.random[0] >> 24) & (2**40 - 1)) / 2**40


@leaf
def _attach(move: _Move, parent: Ints, vertex: int, above: int) -> None:
    count = move.length[0]
    if count < _MOST_CHANGES and parent[vertex] != above:
        move.vertex[count], move.old_parent[count] = vertex, parent[vertex]
        move.length[0] += 1
        parent[vertex] = above


@leaf
def _cheap_parent(graph: Graph, move: _Move, vertex: int) -> int:
    """Mostly one of the vertex's dozen cheapest parents, but any is possible."""
    choices = graph.start[vertex + 1] - graph.start[vertex]
    draw = _uniform(move)
    rank = draw * min(choices, 12) if _uniform(move) < 0.7 else draw * draw * choices
    return graph.tail[graph.start[vertex] + int(rank)]


@leaf
def _random_child(move: _Move, tree: _Timing, vertex: int) -> int:
    child, chosen, seen = tree.first_child[vertex], -1, 0
    while child >= 0:
        seen += 1
        if seen == 1 or _uniform(move) * seen < 1:
            chosen = child
        child = tree.next_sibling[child]
    return chosen


@leaf
def _hand_over(move: _Move, parent: Ints, tree: _Timing, vertex: int, heir: int) -> None:
    """Give the heir those of the vertex's old children that are still its own."""
    child = tree.first_child[vertex]
    while child >= 0:
        if child != heir and parent[child] == vertex:
            _attach(move, parent, child, heir)
        child = tree.next_sibling[child]


@leaf
def _relocate(land: Landscape, move: _Move, parent: Ints, tree: _Timing, top: int, to: int) -> None:
    """Lift out a stretch of a path, and put it below `to` with some of that vertex's children."""
    bottom = top
    while _uniform(move) < 0.4 and tree.first_child[bottom] >= 0:
        bottom = _random_child(move, tree, bottom)
    above = parent[top]
    heir = _random_child(move, tree, bottom) if _uniform(move) < 0.5 else -1
    if heir >= 0:
        _attach(move, parent, heir, above)
    child = tree.first_child[bottom]
    while child >= 0:
        if child != heir:
            to_heir = heir >= 0 and land.cost[heir, child] < land.cost[above, child]
            _attach(move, parent, child, heir if to_heir else above)
        child = tree.next_sibling[child]
    _attach(move, parent, top, to)
    child = tree.first_child[to]
    while child >= 0:
        chance = 0.8 if land.cost[bottom, child] <= land.cost[to, child] else 0.4
        if child != top and _uniform(move) < chance:
            _attach(move, parent, child, bottom)
        child = tree.next_sibling[child]


@leaf
def _reverse(move: _Move, parent: Ints, tree: _Timing, bottom: int, to: int) -> None:
    """Turn round a path that ends at `bottom`, and hang it below `to` or where it hung."""
    below, vertex = bottom, parent[bottom]
    while parent[vertex] >= 0 and vertex != to:
        above = parent[vertex]
        _attach(move, parent, vertex, below)
        below, vertex = vertex, above
        if _uniform(move) < 0.35 or move.length[0] > _MOST_CHANGES // 2:
            break
    _attach(move, parent, bottom, to if _uniform(move) < 0.5 else vertex)
    if below != bottom and _uniform(move) < 0.5:
        _hand_over(move, parent, tree, bottom, below)


@leaf
def _swap(move: _Move, parent: Ints, tree: _Timing, one: int, other: int) -> None:
    if other < 0 or other == one or parent[one] == other or parent[other] == one:
        return
    above = parent[one]
    _attach(move, parent, one, parent[other])
    _attach(move, parent, other, above)
    _hand_over(move, parent, tree, one, other)
    _hand_over(move, parent, tree, other, one)


@leaf
def _exchange(graph: Graph, move: _Move, parent: Ints, tree: _Timing, vertex: int, to: int) -> None:
    """Re-parent two vertices: the second breaks the cycle of the first, or makes way for it."""
    above = parent[vertex]
    second, walker, seen = -1, to, 0
    while walker >= 0 and walker != vertex:
        seen += 1
        if _uniform(move) * seen < 1:
            second = walker
        walker = parent[walker]
    displaced = _random_child(move, tree, to)
    _attach(move, parent, vertex, to)
    if walker < 0:
        second, displaced = displaced, -1
    if second >= 0 and second != vertex:
        tail = parent[second]
        stays_near = _uniform(move) < 0.5
        _attach(move, parent, second, above if stays_near else _cheap_parent(graph, move, second))
        if displaced >= 0 and _uniform(move) < 0.3:
            _attach(move, parent, displaced, tail)


@leaf
def _propose(land: Landscape, move: _Move, parent: Ints, tree: _Timing) -> None:
    graph = land.graph
    vertex = int(_uniform(move) * (graph.size - 1))
    vertex += vertex >= graph.root
    to, kind = _cheap_parent(graph, move, vertex), _uniform(move)
    if kind < 0.2:
        _attach(move, parent, vertex, to)
    elif kind < 0.55:
        _relocate(land, move, parent, tree, vertex, to)
    elif kind < 0.7:
        _reverse(move, parent, tree, vertex, to)
    elif kind < 0.78:
        _swap(move, parent, tree, vertex, _random_child(move, tree, to))
    else:
        _exchange(graph, move, parent, tree, vertex, to)


@leaf
def _arc_cost_change(land: Landscape, move: _Move, parent: Ints, current: Ints) -> float:
    change = 0.0
    for index in range(move.length[0]):
        vertex = move.vertex[index]
        if move.old_parent[index] == current[vertex]:
            change += land.cost[parent[vertex], vertex] - land.cost[current[vertex], vertex]
    return change


@leaf
def _plainly_cyclic(land: Landscape, move: _Move, parent: Ints) -> bool:
    """Whether a moved vertex has itself or a successor among its nearest ancestors."""
    for vertex in move.vertex[: move.length[0]]:
        above = parent[vertex]
        for _ in range(8):
            if above < 0:
                break
            if above == vertex or land.precedes[vertex, above]:
                return True
            above = parent[above]
    return False


@leaf
def _likely_savings(land: Landscape, parent: Ints, tree: _Timing) -> float:
    """The most waiting that one move can be expected to remove."""
    total = longest = 0.0
    for vertex, above in enumerate(parent):
        if above >= 0:
            wait = tree.time[vertex] - tree.time[above] - land.cost[above, vertex]
            total, longest = total + wait, max(longest, wait)
    return min(total, 2 * longest)


@kernel
def estimate(land: Landscape, parent: Ints) -> float:
    """At least the tree's exact cost; `inf` for a tree that the annealing cannot visit."""
    return _evaluate(land, parent, _new_timing(len(parent)))


@kernel
def anneal(
    land: Landscape, current: Ints, best: Ints, moves: int, heat: float, cooling: float, seed: int
) -> float:
    """Walk on from `current`, keeping the best tree in `best`, and return that tree's estimate."""
    changes = np.zeros((2, _MOST_CHANGES), np.int64)
    move = _Move(changes[0], changes[1], np.zeros(1, np.int64), np.array([seed]))
    tree, trial = _new_timing(len(current)), _new_timing(len(current))
    best_value = _evaluate(land, best, trial)
    value = _evaluate(land, current, tree)
    parent, savings = current.copy(), _likely_savings(land, current, tree)
    for _ in range(moves):
        heat *= cooling
        move.length[0] = 0
        _propose(land, move, parent, tree)
        if move.length[0] == 0:
            continue
        # Drawing the threshold first lets the arcs alone reject most moves, without timing.
        threshold = value - heat * np.log(_uniform(move) + 1e-13)
        change = _arc_cost_change(land, move, parent, current)
        hopeful = value + change - savings <= threshold and not _plainly_cyclic(land, move, parent)
        new_value = _evaluate(land, parent, trial) if hopeful else np.inf
        changed = move.vertex[: move.length[0]]
        if new_value > threshold:
            for vertex in changed:
                parent[vertex] = current[vertex]
            continue
        for vertex in changed:
            current[vertex] = parent[vertex]
        tree, trial, value = trial, tree, new_value
        savings = _likely_savings(land, current, tree)
        if value < best_value:
            best_value = value
            best[:] = current
    return best_value
