"""An instance as the flat arrays that kernels and models work on."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pcarb.kernels.jit import (
    Flags,
    FlagTable,
    Floats,
    FloatTable,
    Ints,
    helper,
    inline,
    ints,
    kernel,
)
from pcarb.problem.instance import Instance


class Graph(NamedTuple):
    """The arcs that a tree can use, and the precedences.

    The arcs into j are `start[j]:start[j + 1]`, cheapest first. The vertices that s precedes are
    `after[after_start[s]:after_start[s + 1]]`, in increasing order.
    """

    size: int
    root: int
    start: Ints
    tail: Ints
    head: Ints
    cost: Floats
    after_start: Ints
    after: Ints


@helper
def group_by(keys: Ints, size: int) -> tuple[Ints, Ints]:
    """Where each key's run starts, and the positions of `keys` in stable order of their key."""
    start, order = ints(size + 2, 0), ints(len(keys), 0)
    for position in range(len(keys)):
        start[keys[position] + 2] += 1
    for key in range(size):
        start[key + 2] += start[key + 1]
    for position in range(len(keys)):
        order[start[keys[position] + 1]] = position
        start[keys[position] + 1] += 1
    return start, order


@inline
def mark_successors(graph: Graph, s: int, marks: Ints) -> None:
    """Afterwards `marks[t] == s` says that s precedes t, if only this function writes `marks`."""
    for pair in range(graph.after_start[s], graph.after_start[s + 1]):
        marks[graph.after[pair]] = s


@kernel
def _usable_by_head(raw: Graph) -> Ints:
    """Positions in a graph whose arcs are not yet grouped or filtered."""
    start, order = group_by(raw.head, raw.size)
    marks, count = ints(raw.size, -1), 0
    for vertex in range(raw.size):
        mark_successors(raw, vertex, marks)
        # The root is on every path, so a vertex that must precede it can have no parent at all.
        if vertex != raw.root and marks[raw.root] != vertex:
            for position in range(start[vertex], start[vertex + 1]):
                order[count] = order[position]
                count += marks[raw.tail[order[position]]] != vertex
    return order[:count]


def build_graph(instance: Instance) -> Graph:
    by_cost = _stable_order(instance.costs)
    tails, heads = (ends[by_cost].astype(np.int64) for ends in (instance.tails, instance.heads))
    before, after = (ends.astype(np.int64) for ends in instance.precedences.T)
    after_start = before.searchsorted(np.arange(instance.size + 1))
    costs = instance.costs[by_cost]
    raw = Graph(instance.size, instance.root, after_start, tails, heads, costs, after_start, after)
    return subgraph(raw, _usable_by_head(raw))


def _stable_order(costs: Floats) -> Ints:
    # numpy sorts 16 bits by radix, which is many times faster.
    short = np.minimum(costs, 2**16 - 1).astype(np.uint16)
    rest = short != costs
    if np.any(rest & (costs < 2**16 - 1)):
        return np.argsort(costs, kind="stable")
    order, cheap = np.argsort(short, kind="stable"), np.count_nonzero(short < 2**16 - 1)
    order[cheap:] = order[cheap:][np.argsort(costs[order[cheap:]], kind="stable")]
    return order


def subgraph(graph: Graph, arcs: Ints | Flags) -> Graph:
    """The graph with only these arcs, given as a mask or in increasing order."""
    head = graph.head[arcs]
    start = head.searchsorted(np.arange(graph.size + 1))
    return graph._replace(start=start, tail=graph.tail[arcs], head=head, cost=graph.cost[arcs])


def without_precedences(graph: Graph) -> Graph:
    return graph._replace(after_start=np.zeros_like(graph.after_start), after=graph.after[:0])


def parents(graph: Graph, arcs: Ints) -> Ints:
    """The parent array of a set of arcs, with -1 where none enters."""
    parent = np.full(graph.size, -1)
    parent[graph.head[arcs]] = graph.tail[arcs]
    return parent


def successors(graph: Graph, s: int) -> Ints:
    return graph.after[graph.after_start[s] : graph.after_start[s + 1]]


def successor_mask(graph: Graph, s: int) -> Flags:
    mask = np.zeros(graph.size, bool)
    mask[successors(graph, s)] = True
    return mask


def pair_sources(graph: Graph) -> Ints:
    """The s of each precedence (s, t), in the order of `after`."""
    return np.repeat(np.arange(graph.size), np.diff(graph.after_start))


def in_r(graph: Graph) -> Flags:
    """The vertices of the precedences. Pairs that start at the root do not count."""
    flags = np.diff(graph.after_start) > 0
    flags[graph.root] = False
    flags[graph.after[: graph.after_start[graph.root]]] = True
    flags[graph.after[graph.after_start[graph.root + 1] :]] = True
    return flags


def most_successors_first(graph: Graph) -> Ints:
    """All vertices but the root. Of two with one cut set, the earlier has the stronger cut."""
    order = np.argsort(-np.diff(graph.after_start), kind="stable")
    return order[order != graph.root]


def dearest_tree_cost(graph: Graph) -> float:
    """The sum over vertices of the dearest incoming arc: no tree's arcs cost more."""
    ends = graph.start[1:]
    return float(graph.cost[ends[ends > graph.start[:-1]] - 1].sum())


def cost_matrix(graph: Graph) -> FloatTable:
    """With `inf` where there is no arc. For small graphs only."""
    matrix = np.full((graph.size, graph.size), np.inf)
    matrix[graph.tail, graph.head] = graph.cost
    return matrix


def precedence_table(graph: Graph) -> FlagTable:
    """Entry (s, t) says that s precedes t. For small graphs only."""
    table = np.zeros((graph.size, graph.size), bool)
    table[pair_sources(graph), graph.after] = True
    return table


def has_tree(graph: Graph, parent: Sequence[int]) -> bool:
    return bool(np.count_nonzero(np.array(parent)[graph.head] == graph.tail) == graph.size - 1)
