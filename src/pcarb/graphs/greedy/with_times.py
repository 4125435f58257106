"""A greedy tree that has entry times, even where every tree forms a cycle together with R."""

import math

import numpy as np

from pcarb.graphs.graph import Graph, parents, sets_of, subgraph
from pcarb.graphs.greedy.in_order import tree_in_order
from pcarb.graphs.greedy.prim import PrecedenceBits, precedence_bits, prim_tree
from pcarb.graphs.potentials import raise_to_longest_paths
from pcarb.kernels.jit import Flags, Floats, Ints


def tree_with_times(graph: Graph, priority: Floats, timed: bool = True) -> Ints | None:
    """Enter one vertex at a time, and where none can be entered alone, many at one moment.

    A vertex hangs below one of its own moment only if nothing else goes on. If `timed`, an arc's
    wait is added to its priority. None does not prove that there is no tree.
    """
    tree, cost = tree_in_order(graph, priority, timed)
    barred = precedence_bits(graph) if cost == math.inf else None
    while barred and cost == math.inf:
        entered = tree >= 0
        entered[graph.root] = True
        for within in (np.zeros(len(graph.cost), bool), graph.cost == 0):
            grown = _one_moment(graph, barred, priority, tree, entered, within)
            if (grown != tree).any():
                break
        else:
            return None
        kept = (grown[graph.head] < 0) | (grown[graph.head] == graph.tail)
        rest = _without_pairs_into(subgraph(graph, kept), grown >= 0)
        tree, cost = tree_in_order(rest, priority[kept], timed)
    return tree


def _one_moment(
    graph: Graph,
    barred: PrecedenceBits,
    priority: Floats,
    tree: Ints,
    entered: Flags,
    within: Flags,
) -> Ints:
    """The tree with all vertices that can come next together, using the arcs `within` them."""
    joining, (before, after) = ~entered, sets_of(graph).through_hubs().T.copy()
    while True:
        leading_in = joining[graph.head] & (entered[graph.tail] | within)
        usable = leading_in | (tree[graph.head] == graph.tail)
        part = subgraph(graph, usable)
        arcs = prim_tree(part, barred, priority[usable])
        left_out: Floats = np.append(~entered & (arcs < 0), np.zeros(graph.size))
        # So is whatever a vertex that is left out precedes.
        raise_to_longest_paths(before, after, np.zeros(len(before)), left_out)
        left_out = left_out[: graph.size]
        if not left_out[arcs >= 0].any():
            return parents(part, arcs[arcs >= 0])
        joining &= left_out == 0


def _without_pairs_into(graph: Graph, vertices: Flags) -> Graph:
    kept = ~vertices[graph.after]
    start = sets_of(graph).owners[kept].searchsorted(np.arange(graph.size + 1))
    return graph._replace(after_start=start, after=graph.after[kept])
