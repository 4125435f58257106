"""The vertices in a line, with times that never fall. Each has its youngest possible parent.

A parent comes earlier in the line, and so does a predecessor. So every state is a valid tree.
"""

import heapq
from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph, subgraph
from pcarb.graphs.ties import Ties
from pcarb.kernels.jit import Floats, Ints, index, inline
from pcarb.problem.solution import Solution


class Timeline(NamedTuple):
    """A tree as its vertices in order of entry time.

    `order` has the vertex at each position, and the others are by vertex. A `place` is twice a
    position, so that a vertex can be tried between two others.
    """

    order: Ints
    place: Ints
    time: Floats
    parent: Ints
    span: Floats


class AdjacencyLists(NamedTuple):
    """A list for each vertex: that of v is `items[start[v]:start[v + 1]]`."""

    start: Ints
    items: Ints


class MoveRules(NamedTuple):
    """What the moves on a timeline must respect: the arcs, the precedences and the ties.

    `leaving` has the graph's arcs by tail. Vertices with one `lead` stay side by side. Each vertex
    has its own `scale` for spans. Times that differ by `noise` are equal.
    """

    graph: Graph
    leaving: AdjacencyLists
    before: AdjacencyLists
    after: AdjacencyLists
    lead: Ints
    scale: Floats
    noise: float


class BlockShift(NamedTuple):
    """A move in time `by` so much, of the vertices from position `low` to before `high`."""

    low: int
    high: int
    by: float


@inline
def youngest_parent(
    rules: MoveRules, line: Timeline, vertex: int, shift: BlockShift
) -> tuple[int, float]:
    """And the span, which is `inf` if no parent is old enough."""
    graph, low, high, place = rules.graph, 2 * shift.low, 2 * shift.high, line.place[index(vertex)]
    time = line.time[index(vertex)] + shift.by * (low <= place < high)
    best, span = -1, np.inf
    for arc in range(index(graph.start[index(vertex)]), index(graph.start[index(vertex + 1)])):
        if graph.cost[arc] >= span:
            break
        tail = graph.tail[arc]
        other = line.place[index(tail)]
        age = time - line.time[index(tail)] - shift.by * ((low <= other) & (other < high))
        if (other < place) & (graph.cost[arc] <= age + rules.noise) & (age < span):
            best, span = tail, age
    return best, span


def lists(keys: Ints, items: Ints, size: int) -> AdjacencyLists:
    order = np.argsort(keys, kind="stable")
    return AdjacencyLists(keys[order].searchsorted(np.arange(size + 1)), items[order])


def rules_for(
    graph: Graph, ties: Ties, line: Timeline, scale: Floats, reach: float, noise: float
) -> MoveRules:
    """Without the arcs that cost more than their head's cheapest by `reach` times its scale."""
    size, cheapest = graph.size, graph.cost[np.minimum(graph.start[:-1], len(graph.cost) - 1)]
    longest = np.maximum(cheapest + reach * scale, line.span + scale)
    # The vertices of a tie are in no order, so none may be another's parent.
    apart = ties.lead[graph.tail] != ties.lead[graph.head]
    own = line.parent[graph.head] == graph.tail
    graph = subgraph(graph, own | (apart & (graph.cost <= longest[graph.head])))
    by_cost = np.argsort(graph.cost, kind="stable")
    before, after = ties.pairs.T
    leaving = lists(graph.tail[by_cost], by_cost, size)
    predecessors, successors = lists(after, before, size), lists(before, after, size)
    return MoveRules(graph, leaving, predecessors, successors, ties.lead, scale, noise)


def line_of(solution: Solution, ties: Ties) -> Timeline | None:
    """None if the tree forms a cycle with R."""
    parent, time, lead = np.array(solution.parent), np.array(solution.entry_time), ties.lead
    child, size = np.flatnonzero(parent >= 0), len(parent)
    pairs = lead[ties.pairs][lead[ties.pairs[:, 0]] != lead[ties.pairs[:, 1]]]
    steps = np.vstack([pairs, np.column_stack([lead[parent[child]], lead[child]])])
    start, later = (part.tolist() for part in lists(steps[:, 0], steps[:, 1], size))
    missing, times = np.bincount(steps[:, 1], minlength=size).tolist(), time.tolist()
    ready, leads = [(0.0, int(parent.argmin()))], []
    while ready:
        leads.append(vertex := heapq.heappop(ready)[1])
        for other in later[start[vertex] : start[vertex + 1]]:
            missing[other] -= 1
            if not missing[other]:
                heapq.heappush(ready, (times[other], other))
    if any(missing):
        return None
    rank = np.zeros(size, np.int64)
    rank[leads] = np.arange(len(leads))
    order = np.argsort(rank[lead], kind="stable")
    time[order] = np.maximum.accumulate(time[order])
    return Timeline(
        order, 2 * np.argsort(order), time, parent, (time - time[parent]) * (parent >= 0)
    )
