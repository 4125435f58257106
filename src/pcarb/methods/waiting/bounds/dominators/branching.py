"""Which arc of the cheapest tree to take in one branch, and forbid in the other."""

from collections.abc import Iterator

import numpy as np

from pcarb.graphs.potentials import raise_to_longest_paths
from pcarb.graphs.timing import Timing
from pcarb.kernels.jit import Floats, Ints
from pcarb.methods.waiting.bounds.dominators.relaxation import Relaxation


def branching_arc(relaxed: Relaxation, sources: Ints, timed: Timing | None) -> int | None:
    """None if all are forced. The `sources` precede something, and `timed` is the tree's timing."""
    graph = relaxed.dominators.graph
    arcs = relaxed.arcs[~relaxed.dominators.forced[graph.head[relaxed.arcs]]]
    if not len(arcs):
        return None
    for scores in _reasons(relaxed, arcs, sources, timed):
        if scores.max() > 0:
            break
    return int(arcs[scores.argmax()])


def _reasons(
    relaxed: Relaxation, arcs: Ints, sources: Ints, timed: Timing | None
) -> Iterator[Floats]:
    """Each arc's score, for the weightiest reason first."""
    dominators, graph = relaxed.dominators, relaxed.dominators.graph
    head, tail, cost = graph.head[arcs], graph.tail[arcs], graph.cost[arcs]
    # Nobody pays for waiting on a source until the path to it is fixed, so the longest stretch on
    # the way to the latest one comes first.
    latest, child = np.zeros(graph.size), np.flatnonzero(dominators.parent >= 0)
    latest[sources] = dominators.distance[sources]
    raise_to_longest_paths(child, dominators.parent[child], np.zeros(len(child)), latest)
    yield latest[head] * dominators.length[head]
    # Then the waits that the bound does not count: the tree's, and its own.
    if timed:
        yield timed.time[head] - (timed.time[tail] + cost)
    yield (unpaid := relaxed.timing.time[head] - (relaxed.timing.time[tail] + cost))
    yield -unpaid
