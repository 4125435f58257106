"""The best entry times of a fixed tree."""

import numpy as np

from pcarb.graphs.jit import Floats, Ints, IntTable
from pcarb.graphs.potentials import flow_potentials, longest_paths


def best_entry_times(parent: Ints, arc_cost: Floats, pairs: IntTable) -> Floats | None:
    """Times that minimise the sum of d[j] - d[parent of j], or None if the tree has no times.

    The earliest times are not the best: one late parent can spare several children their waits.
    The objective weighs each d[j] by 1 - (its children), under difference constraints, which is
    the dual of a minimum-cost flow from the branching vertices to the leaves.
    """
    size = len(parent)
    child = np.flatnonzero(parent >= 0)
    tail = np.concatenate([parent[child], pairs[:, 0]])
    head = np.concatenate([child, pairs[:, 1]])
    length = np.concatenate([arc_cost[child], np.zeros(len(pairs))])
    earliest = longest_paths(size, tail, head, length)
    if not len(earliest):
        return None
    supply = np.bincount(parent[child], minlength=size) - (parent >= 0).astype(float)
    times = -flow_potentials(tail, head, -length, np.full(len(tail), np.inf), supply, -earliest)
    times -= times[parent < 0]
    # Fractional costs leave rounding errors; lifting each head onto its tail removes them.
    while np.any(times[tail] + length > times[head]):
        np.maximum.at(times, head, times[tail] + length)
    return times
