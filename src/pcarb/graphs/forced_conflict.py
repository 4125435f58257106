"""Precedences that no entry times can keep, whichever tree is taken."""

from itertools import pairwise

import numpy as np

from pcarb.graphs.dominators import dominator_tree
from pcarb.graphs.graph import Graph, build_graph, sets_of, with_sets
from pcarb.graphs.potentials import strong_components
from pcarb.graphs.timing import time_arcs
from pcarb.problem.instance import Instance


def conflict_in_network(instance: Instance) -> list[tuple[int, int]]:
    """A conflict by itself, which needs no arc to be ruled out by another precedence."""
    whole = build_graph(instance.changed(precedences=()))
    return forced_conflict(with_sets(whole, instance.successors))


def forced_conflict(graph: Graph) -> list[tuple[int, int]]:
    """Few pairs in a ring, in which each one's t dominates the next one's s, or none.

    Some of these paths take time, so the times would have to rise all the way round.
    """
    if (dominators := dominator_tree(graph)) is None:
        return []
    pairs, size = sets_of(graph).through_hubs(), 2 * graph.size
    tail, head, length = time_arcs(dominators.parent, dominators.length, pairs)
    component = strong_components(size, tail, head)
    if not len(rising := np.flatnonzero((component[tail] == component[head]) & (length > 0))):
        return []
    from scipy.sparse import csgraph, csr_array  # slow to load

    weights = np.where(np.arange(len(tail)) < graph.size - 1, 1 / size, 1.0)
    arcs = csr_array((weights, (tail.astype(np.int32), head.astype(np.int32))), shape=(size, size))
    before = csgraph.dijkstra(arcs, indices=head[rising[0]], return_predecessors=True)[1]
    ring = [int(tail[rising[0]])]
    while before[ring[-1]] >= 0:
        ring.append(int(before[ring[-1]]))
    vertices = [vertex for vertex in reversed(ring) if vertex < graph.size]
    return [(s, t) for s, t in pairwise(vertices) if dominators.parent[t] != s]
