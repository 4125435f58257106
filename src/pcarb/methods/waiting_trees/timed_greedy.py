"""A first tree for PCMCA-WT."""

import numpy as np

from pcarb.graphs.jit import Ints, kernel
from pcarb.methods.waiting_trees.landscape import Landscape


@kernel
def greedy_tree(land: Landscape, guide: Ints) -> Ints:
    """Attach, of the vertices whose predecessors are in, the one with the least arc and wait.

    An arc of the `guide` tree counts without its cost. Vertices left out have parent -1.
    """
    size = land.graph.size
    parent, time, ready_at = np.full(size, -1), np.zeros(size), np.zeros(size)
    key, waiting_for = np.full(size, np.inf), land.predecessors.copy()
    placed = [land.graph.root]
    is_placed = np.zeros(size, np.bool_)
    while True:
        newest = placed[-1]
        is_placed[newest], key[newest] = True, np.inf
        newly_ready = np.zeros(size, np.bool_)
        for after in land.successor[land.start[newest] : land.start[newest + 1]]:
            ready_at[after] = max(ready_at[after], time[newest])
            waiting_for[after] -= 1
            newly_ready[after] = True
        for vertex in range(size):
            if is_placed[vertex] or waiting_for[vertex]:
                continue
            for index in range(0 if newly_ready[vertex] else len(placed) - 1, len(placed)):
                above = placed[index]
                span = max(land.cost[above, vertex], ready_at[vertex] - time[above])
                if above == guide[vertex]:
                    span -= land.cost[above, vertex]
                if span < key[vertex]:
                    key[vertex], parent[vertex] = span, above
        vertex = int(key.argmin())
        if key[vertex] == np.inf:
            return parent
        time[vertex] = max(
            ready_at[vertex], time[parent[vertex]] + land.cost[parent[vertex], vertex]
        )
        placed.append(vertex)
