"""Depth-first search: forbid an arc of a broken precedence's cycle, or else fix it."""

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.heap import new_heap
from pcarb.kernels.jit import (
    Floats,
    Ints,
    IntTable,
    floats,
    helper,
    index,
    ints,
    kernel,
    leaf,
    smaller,
)
from pcarb.methods.waiting.bounds.forbidding.edmonds import cheapest_tree
from pcarb.methods.waiting.bounds.forbidding.forced_waits import fix_arc
from pcarb.methods.waiting.bounds.forbidding.frames import (
    Arcs,
    DelaySearch,
    EdmondsScratch,
    PairLists,
    SearchStack,
    TimedTree,
    Vertices,
)

PAUSED, FINISHED, TREE, TOO_DEEP = 0, 1, 2, 3
FRESH = -2
_NOTHING_BROKEN, _HOPELESS = -1, -2


@leaf
def _time_tree(vertices: Vertices, root: int, slack: float, timed: TimedTree) -> None:
    """Fixed arcs keep their waits and free ones have none. Also sums how hard each is to forbid."""
    depth, chain, time, effort, regret = timed
    for vertex in range(len(vertices)):
        depth[vertex] = -1
    depth[root], time[root], effort[root] = 0, 0.0, 0.0
    for origin in range(len(vertices)):
        vertex, length = origin, 0
        while depth[vertex] < 0:
            chain[length], length, vertex = vertex, length + 1, int(vertices[vertex].parent)
        while length:
            length -= 1
            vertex = chain[length]
            own, above = vertices[vertex], vertices[vertex].parent
            depth[vertex] = depth[above] + 1
            time[vertex] = time[above] + (
                own.time - vertices[above].time if own.fixed else own.length
            )
            effort[vertex] = effort[above] + (0.0 if own.fixed else _subtree(regret[vertex], slack))


@leaf
def _subtree(loss: float, slack: float) -> float:
    """A guess at the size of a child's search, as a share of its parent's."""
    left = 1 - smaller(loss / slack, 1.0)
    return 0.02 + left * left * left * left


@leaf
def _branching_vertex(
    vertices: Vertices,
    root: int,
    ends: IntTable,
    slack: float,
    noise: float,
    timed: TimedTree,
) -> int:
    """On the broken precedence that promises the least search, the free arc dearest to forbid."""
    depth, _, time, effort, regret = timed
    least, best = np.inf, -1
    for pair in range(len(ends)):
        s, t = ends[pair, 0], ends[pair, 1]
        late = time[s] - time[t]
        if late <= noise:
            continue
        one, other = s, t
        while one != other:
            if depth[one] > depth[other]:
                one = int(vertices[one].parent)
            else:
                other = int(vertices[other].parent)
        search = (
            effort[s]
            + effort[t]
            - 2 * effort[one]
            + (0.0 if one == t else 3 * _subtree(late, slack))
        )
        if search < least:
            least, best = search, pair
    return (
        _NOTHING_BROKEN
        if best < 0
        else _dearest_between(vertices, ends[best, 0], ends[best, 1], depth, regret)
    )


@leaf
def _dearest_between(vertices: Vertices, one: int, other: int, depth: Ints, regret: Floats) -> int:
    chosen = _HOPELESS
    while one != other:
        if depth[one] < depth[other]:
            one, other = other, one
        if not vertices[one].fixed and (chosen < 0 or regret[one] > regret[chosen]):
            chosen = one
        one = int(vertices[one].parent)
    return chosen


@leaf
def _below_successor(graph: Graph, vertices: Vertices, timed: TimedTree) -> int:
    """Times cannot see a vertex below its successor over free arcs."""
    depth = timed.depth
    for s in range(graph.size):
        for pair in range(graph.after_start[s], graph.after_start[s + 1]):
            above = s
            while depth[above] > depth[graph.after[pair]]:
                above = int(vertices[above].parent)
            if above == graph.after[pair]:
                return _dearest_between(vertices, s, above, depth, timed.regret)
    return _NOTHING_BROKEN


@leaf
def _copy_without(
    vertices: Vertices,
    arcs: Arcs,
    banned: int,
    slack: float,
    new_vertices: Vertices,
    new_arcs: Arcs,
) -> None:
    count = 0
    for vertex in range(len(vertices)):
        own = vertices[vertex]
        new_vertices[vertex] = own
        new_vertices[vertex].first = count
        for arc in range(index(own.first), index(own.end)):
            new = new_arcs[index(count)]
            new.cost = new.reduced = arcs[arc].cost
            new.tail, new.head, new.number = arcs[arc].tail, vertex, arcs[arc].number
            count += (arcs[arc].reduced <= slack) & (arc != index(banned))
        new_vertices[vertex].end = count


@helper
def _scratch(size: int) -> tuple[EdmondsScratch, DelaySearch, TimedTree]:
    most = 2 * size
    lists = ints(size, 0), ints(most, 0), ints(most, 0), ints(size, 0)
    groups = EdmondsScratch(*lists, ints(most, 0), ints(most, 0), ints(most, 0), ints(most, 0))
    ways = DelaySearch(new_heap(size), ints(size, 0), ints(size, 0), ints(size, 0), ints(size, 0))
    values = floats(size, 0.0), floats(size, 0.0), floats(size, 0.0)
    return groups, ways, TimedTree(ints(size, 0), ints(size, 0), *values)


@kernel
def explore(
    graph: Graph,
    length: Floats,
    pairs: PairLists,
    stack: SearchStack,
    depth: int,
    budget: float,
    noise: float,
    work: int,
) -> tuple[int, int, int, int]:
    """Go on looking for trees within the budget.

    Returns why it stopped, the depth, the number of nodes and the work that is left.
    At TREE the frame above the depth holds a tree, which is the best of its node.
    """
    size, root, pair_count = graph.size, graph.root, len(pairs.ends)
    room = len(stack.arcs) // len(stack.frames)
    groups, ways, timed = _scratch(size)
    nodes, regret = 0, timed.regret
    while depth >= 0 and work > 0:
        frame, vertices = stack.frames[depth], stack.vertices[depth * size : (depth + 1) * size]
        arcs = stack.arcs[depth * room : (depth + 1) * room]
        flow = stack.pair_flow[depth * pair_count : (depth + 1) * pair_count]
        if frame.branch == FRESH:
            frame.arcs, looks = cheapest_tree(vertices, arcs, root, budget - frame.waits, groups)
            nodes, work = nodes + 1, work - 4 * (looks + vertices[size - 1].end) - 40 * size
        elif frame.branch >= 0:
            own = vertices[frame.branch]
            own.first, own.end = own.chosen, own.chosen + 1
        # An arc is fixed once the budget leaves its head no other.
        for vertex in range(size):
            own, slack = vertices[vertex], budget - frame.arcs - frame.waits
            if slack < 0:
                break
            if own.fixed or vertex == root:
                continue
            own.parent, own.length = arcs[own.chosen].tail, length[arcs[own.chosen].number]
            regret[vertex] = np.inf
            for arc in range(own.first, own.end):
                if arc != own.chosen and arcs[arc].reduced < regret[vertex]:
                    regret[vertex] = arcs[arc].reduced
            if regret[vertex] > slack:
                own.first, own.end, work = own.chosen, own.chosen + 1, work - 200
                frame.waits += fix_arc(vertices, pairs, flow, vertex, noise, ways)
        slack, branch = budget - frame.arcs - frame.waits, _HOPELESS
        if slack >= 0:
            work -= 40 * size + 15 * pair_count
            _time_tree(vertices, root, slack + noise, timed)
            branch = _branching_vertex(
                vertices, root, pairs.ends, slack + noise, 4 * size * noise, timed
            )
            if branch == _NOTHING_BROKEN:
                branch = _below_successor(graph, vertices, timed)
        if branch < 0:
            depth -= 1
            if branch == _NOTHING_BROKEN:
                return TREE, depth, nodes, work
            continue
        if depth + 1 == len(stack.frames):
            return TOO_DEEP, depth, nodes, work
        frame.branch, depth = branch, depth + 1
        stack.frames[depth].branch, stack.frames[depth].waits = FRESH, frame.waits
        _copy_without(
            vertices,
            arcs,
            vertices[branch].chosen,
            slack,
            stack.vertices[depth * size :],
            stack.arcs[depth * room :],
        )
        for pair in range(pair_count):
            stack.pair_flow[depth * pair_count + pair] = flow[pair]
    return FINISHED if depth < 0 else PAUSED, depth, nodes, work
