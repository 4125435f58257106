"""The best entry times of a fixed tree."""

import numpy as np

from pcarb.graphs.graph import group_by
from pcarb.graphs.potentials import flow_potentials, raise_to_longest_paths
from pcarb.kernels.jit import Flags, Floats, Ints, IntTable, floats, ints, kernel


@kernel
def _skeleton(above: Ints, root: int, arc_cost: Floats, kept: Flags) -> tuple[Ints, Floats]:
    """Also keep each vertex at which the paths to two kept ones part.

    Returns each vertex's nearest kept ancestor, and the length of the path from there.
    """
    size = len(above)
    start, children = group_by(above, size)
    order, count = ints(size, root), 1
    for position in range(size):
        for index in range(start[order[position]], start[order[position] + 1]):
            if children[index] != root:
                order[count], count = children[index], count + 1
    branches = ints(size, 0)
    for position in range(size - 1):
        vertex = order[size - 1 - position]
        kept[vertex] |= branches[vertex] > 1
        branches[above[vertex]] += kept[vertex] or branches[vertex] > 0
    anchor, length = ints(size, -1), floats(size, 0.0)
    for position in range(size - 1):
        vertex = order[position + 1]
        parent = above[vertex]
        anchor[vertex] = parent if kept[parent] else anchor[parent]
        length[vertex] = arc_cost[vertex] + (0.0 if kept[parent] else length[parent])
    return anchor, length


def best_entry_times(parent: Ints, arc_cost: Floats, pairs: IntTable) -> Floats | None:
    """Times that minimise the sum of d[j] - d[parent of j], or None if the tree has no times.

    The earliest times are not the best: one late parent can spare several children their waits.
    Least waiting under difference constraints is the dual of a circulation, which may follow
    precedences and arcs freely, and go back over each arc once. Only the vertices of R and the
    forks between them take part.
    """
    size, child, root = len(parent), np.flatnonzero(parent >= 0), int(parent.argmin())
    tail = np.concatenate([parent[child], pairs[:, 0]])
    head = np.concatenate([child, pairs[:, 1]])
    length = np.concatenate([arc_cost[child], np.zeros(len(pairs))])
    earliest = np.zeros(size)
    if not raise_to_longest_paths(tail, head, length, earliest):
        return None
    kept = parent < 0
    kept[pairs.ravel()] = True
    anchor, span = _skeleton(np.where(parent < 0, root, parent), root, arc_cost, kept)
    place, low = np.cumsum(kept) - 1, np.flatnonzero(kept & (parent >= 0))
    potential = flow_potentials(
        place[np.concatenate([low, anchor[low], pairs[:, 0]])],
        place[np.concatenate([anchor[low], low, pairs[:, 1]])],
        np.concatenate([span[low], -span[low], np.zeros(len(pairs))]),
        np.concatenate([np.ones(len(low)), np.full(len(low) + len(pairs), np.inf)]),
        np.zeros(len(low) + 1),
        -earliest[kept],
    )
    times = np.zeros(size)
    times[kept] = potential[place[root]] - potential
    # This times the other vertices, and removes the rounding errors of fractional costs.
    raise_to_longest_paths(tail, head, length, times)
    return times
