"""An instance as the flat arrays that kernels and models work on."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.jit import Flags, FlagTable, Floats, FloatTable, Ints
from pcarb.problem.instance import Instance
from pcarb.problem.relations import precedence_matrix


class Graph(NamedTuple):
    """The arcs that a tree can use. Those into j are `start[j]:start[j + 1]`, cheapest first."""

    size: int
    root: int
    start: Ints
    tail: Ints
    head: Ints
    cost: Floats
    precedes: FlagTable


def build_graph(instance: Instance) -> Graph:
    precedes = precedence_matrix(instance)
    tails, heads, root = instance.tails, instance.heads, instance.root
    # The root is on every path, so a vertex that must precede it can have no parent at all.
    usable = np.flatnonzero((heads != root) & ~precedes[heads, tails] & ~precedes[:, root][heads])
    order = usable[np.argsort(heads[usable].astype(np.int16), kind="stable")]
    head = heads[order].astype(np.int64)
    start = head.searchsorted(np.arange(instance.size + 1))
    for vertex in range(instance.size):
        entering = order[start[vertex] : start[vertex + 1]]
        entering[:] = entering[np.argsort(instance.costs[entering], kind="stable")]
    tail = tails[order].astype(np.int64)
    return Graph(instance.size, root, start, tail, head, instance.costs[order], precedes)


def subgraph(graph: Graph, arcs: Ints | Flags) -> Graph:
    """The graph with only these arcs, given as a mask or in increasing order."""
    head = graph.head[arcs]
    start = head.searchsorted(np.arange(graph.size + 1))
    return graph._replace(start=start, tail=graph.tail[arcs], head=head, cost=graph.cost[arcs])


def parents(graph: Graph, arcs: Ints) -> Ints:
    """The parent array of a set of arcs, with -1 where none enters."""
    parent = np.full(graph.size, -1)
    parent[graph.head[arcs]] = graph.tail[arcs]
    return parent


def dearest_tree_cost(graph: Graph) -> float:
    """The sum over vertices of the dearest incoming arc: no tree's arcs cost more."""
    ends = graph.start[1:]
    return float(graph.cost[ends[ends > graph.start[:-1]] - 1].sum())


def cost_matrix(graph: Graph) -> FloatTable:
    """With `inf` where there is no arc."""
    matrix = np.full((graph.size, graph.size), np.inf)
    matrix[graph.tail, graph.head] = graph.cost
    return matrix
