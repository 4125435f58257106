"""The network simplex method for a flow of greatest gain over arcs without capacities."""

from typing import NamedTuple

import numpy as np

from pcarb.kernels.jit import Floats, Ints, helper, inline, ints, larger, leaf

# Rounding errors could make the pivots go round, so the tolerance grows if they take this long.
_PIVOTS_PER_ARC = 10


class FlowArcs(NamedTuple):
    """Arcs that ask for `time[head] >= time[tail] + gain`, and the dual `flow` on each."""

    tail: Ints
    head: Ints
    gain: Floats
    flow: Floats


class _Basis(NamedTuple):
    """A spanning tree. Each node hangs `via` an arc, in a list of its parent's children."""

    parent: Ints
    via: Ints
    depth: Ints
    first_child: Ints
    following: Ints
    previous: Ints


@helper
def improve_flow(arcs: FlowArcs, time: Floats, tolerance: float) -> int:
    """Make the flow optimal, and `time` its dual, with node 0 at 0. Returns the steps taken.

    Arc v leads into node v from a lower one, and only these arcs may have flow at first. Arc 0 is
    not used. No cycle may gain. The `tolerance` is a share of the times.
    """
    size, count = len(time), len(arcs.tail)
    tail, head, gain, _ = arcs
    basis = _Basis(
        ints(size, -1), ints(size, 0), ints(size, 0), ints(size, -1), ints(size, -1), ints(size, -1)
    )
    time[0] = 0.0
    for node in range(1, size):
        _hang(basis, node, tail[node], node)
        basis.depth[node], time[node] = basis.depth[tail[node]] + 1, time[tail[node]] + gain[node]
    block = 8 + int(0.5 * np.sqrt(count))
    arc, unseen, steps, pivots = size - 1, count - 1, 0, 0
    while unseen > 0:
        entering, most = 0, 0.0
        for _ in range(block):
            arc = arc + 1 if arc + 1 < count else 1
            due, entry = time[tail[arc]] + gain[arc], time[head[arc]]
            if due - entry > most:
                scale = larger(abs(time[tail[arc]]), abs(entry))
                is_basic = basis.via[head[arc]] == arc or basis.via[tail[arc]] == arc
                if due - entry > tolerance * scale and not is_basic:
                    entering, most = arc, due - entry
        unseen, steps = unseen - block, steps + block
        if entering:
            steps += _pivot(arcs, basis, time, entering)
            unseen, pivots = count - 1, pivots + 1
            tolerance *= 4 if pivots % (_PIVOTS_PER_ARC * count) == 0 else 1
    return steps


@inline
def _hang(basis: _Basis, node: int, parent: int, arc: int) -> None:
    sibling = basis.first_child[parent]
    basis.parent[node], basis.via[node], basis.first_child[parent] = parent, arc, node
    basis.previous[node], basis.following[node] = -1, sibling
    if sibling >= 0:
        basis.previous[sibling] = node


@inline
def _unhang(basis: _Basis, node: int) -> None:
    previous, following = basis.previous[node], basis.following[node]
    if previous >= 0:
        basis.following[previous] = following
    else:
        basis.first_child[basis.parent[node]] = following
    if following >= 0:
        basis.previous[following] = previous


@leaf
def _pivot(arcs: FlowArcs, basis: _Basis, time: Floats, entering: int) -> int:
    """Of the arcs that run empty, the first from the cycle's top leaves.

    So empty arcs of the tree always point away from node 0, which keeps the method from cycling.
    """
    tail, head, gain, flow = arcs
    parent, via, depth = basis.parent, basis.via, basis.depth
    down, up, steps = tail[entering], head[entering], 0
    room_down, room_up, low_down, low_up = np.inf, np.inf, -1, -1
    while down != up:
        if depth[down] > depth[up]:
            if tail[via[down]] == down and flow[via[down]] <= room_down:
                room_down, low_down = flow[via[down]], down
            down = parent[down]
        else:
            if head[via[up]] == up and flow[via[up]] < room_up:
                room_up, low_up = flow[via[up]], up
            up = parent[up]
        steps += 1
    is_down = room_down <= room_up
    amount, low = (room_down, low_down) if is_down else (room_up, low_up)
    if low < 0:  # the cycle gains by rounding errors alone
        gain[entering] = time[head[entering]] - time[tail[entering]] - 1e-15 * time[tail[entering]]
        return steps
    flow[entering] = amount
    if amount > 0:
        for side in range(2):
            node, ends = (head[entering], tail) if side else (tail[entering], head)
            while node != up:
                flow[via[node]] += amount if ends[via[node]] == node else -amount
                node = parent[node]
    top, above = (tail[entering], head[entering]) if is_down else (head[entering], tail[entering])
    node, arc = top, entering
    while above != low:
        next_node, next_arc = parent[node], via[node]
        _unhang(basis, node)
        _hang(basis, node, above, arc)
        above, node, arc = node, next_node, next_arc
    return 2 * steps + _retime(arcs, basis, time, top)


@inline
def _retime(arcs: FlowArcs, basis: _Basis, time: Floats, top: int) -> int:
    """The subtree, from its arcs and not by a shift, so that no rounding errors build up."""
    node, steps = top, 0
    while True:
        parent, arc, steps = basis.parent[node], basis.via[node], steps + 1
        basis.depth[node] = basis.depth[parent] + 1
        time[node] = time[parent] + (arcs.gain[arc] if arcs.head[arc] == node else -arcs.gain[arc])
        if basis.first_child[node] >= 0:
            node = basis.first_child[node]
            continue
        while node != top and basis.following[node] < 0:
            node = basis.parent[node]
        if node == top:
            return steps
        node = basis.following[node]
