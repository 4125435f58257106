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
    IntTable,
    helper,
    inline,
    ints,
    kernel,
)
from pcarb.problem.instance import Instance
from pcarb.problem.successor_sets import SuccessorSets


class Graph(NamedTuple):
    """The arcs that a tree can use, and the precedences.

    The arcs into j are `start[j]:start[j + 1]`, cheapest first. The vertices that s precedes are
    `after[after_start[k]:after_start[k + 1]]` for k = `leader[s]`, as in `SuccessorSets`.
    """

    size: int
    root: int
    start: Ints
    tail: Ints
    head: Ints
    cost: Floats
    leader: Ints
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


@helper
def new_marks(graph: Graph) -> Ints:
    return ints(graph.size + 1, -1)


@inline
def mark_successors(graph: Graph, s: int, marks: Ints) -> int:
    """Returns the mark that exactly the successors of s then have. The last entry remembers it."""
    leader = graph.leader[s]
    if marks[graph.size] != leader and has_successors(graph, s):
        marks[graph.size] = leader
        for entry in range(graph.after_start[leader], graph.after_start[leader + 1]):
            marks[graph.after[entry]] = leader
    return leader


@inline
def has_successors(graph: Graph, s: int) -> bool:
    return graph.after_start[graph.leader[s]] < graph.after_start[graph.leader[s] + 1]


@kernel
def _usable_by_head(raw: Graph) -> Ints:
    """Positions in a graph whose arcs are not yet grouped or filtered."""
    start, order = group_by(raw.head, raw.size)
    marks, count = new_marks(raw), 0
    # Those that share a list come together, so that it is marked once.
    for vertex in group_by(raw.leader, raw.size)[1]:
        mark = mark_successors(raw, vertex, marks)
        # The root is on every path, so a vertex that must precede it can have no parent at all.
        is_barred = vertex == raw.root or marks[raw.root] == mark
        for position in range(start[vertex], start[vertex + 1]):
            if is_barred or marks[raw.tail[order[position]]] == mark:
                order[position] = -1
    for position in range(len(order)):
        order[count] = order[position]
        count += order[count] >= 0
    return order[:count]


def build_graph(instance: Instance) -> Graph:
    by_cost, sets = _stable_order(instance.costs), instance.successors
    tails, heads = (ends[by_cost].astype(np.int64) for ends in (instance.tails, instance.heads))
    arcs = sets.start, tails, heads, instance.costs[by_cost]
    raw = Graph(instance.size, instance.root, *arcs, sets.leader, sets.start, sets.members)
    return subgraph(raw, _usable_by_head(raw))


def graph_of(size: int, tail: Ints, head: Ints, cost: Floats) -> Graph:
    """With the root 0 and no precedences. The arcs are by head, and then by cost."""
    start, none = head.searchsorted(np.arange(size + 1)), np.zeros(size + 1, np.int64)
    return Graph(size, 0, start, tail, head, cost, np.arange(size), none, none[:0])


def with_sets(graph: Graph, sets: SuccessorSets) -> Graph:
    return graph._replace(leader=sets.leader, after_start=sets.start, after=sets.members)


def sets_of(graph: Graph) -> SuccessorSets:
    return SuccessorSets(graph.leader, graph.after_start, graph.after)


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
    leader = graph.leader[s]
    return graph.after[graph.after_start[leader] : graph.after_start[leader + 1]]


def successor_mask(graph: Graph, s: int) -> Flags:
    mask = np.zeros(graph.size, bool)
    mask[successors(graph, s)] = True
    return mask


def all_pairs(graph: Graph) -> IntTable:
    """The precedences, listed."""
    return sets_of(graph).pairs_of(np.arange(graph.size))


def in_r(graph: Graph) -> Flags:
    """The vertices of the precedences. The root is one only if something precedes it."""
    flags = np.zeros(graph.size, bool)
    flags[np.concatenate(sets_of(graph).ends(graph.root))] = True
    flags[successors(graph, graph.root)] = True
    return flags


def most_successors_first(graph: Graph) -> Ints:
    """All vertices but the root. Of two with one cut set, the earlier has the stronger cut."""
    order = np.argsort(-sets_of(graph).counts, kind="stable")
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
    table[sets_of(graph).owners, graph.after] = True
    return table[graph.leader]


def has_tree(graph: Graph, parent: Sequence[int]) -> bool:
    return bool(np.count_nonzero(np.array(parent)[graph.head] == graph.tail) == graph.size - 1)
