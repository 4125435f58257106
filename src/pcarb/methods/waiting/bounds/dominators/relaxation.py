"""The bound of a set of arcs: Edmonds' tree, and the waiting that their dominators force."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.dominators import DominatorTree, dominator_tree
from pcarb.graphs.graph import Graph, graph_of
from pcarb.graphs.timing import Timing, least_waiting
from pcarb.kernels.jit import Ints, IntTable
from pcarb.methods.pcmca.ascent import cheapest_tree


class Relaxation(NamedTuple):
    """What every tree of a graph pays. `arcs` are the cheapest tree's, in `dominators.graph`."""

    dominators: DominatorTree
    timing: Timing
    arcs: Ints
    arc_cost: float


def relax(graph: Graph, pairs: IntTable) -> Relaxation | None:
    """None if the graph has no tree with entry times, as far as its dominators show."""
    if (dominators := dominator_tree(graph)) is None:
        return None
    timing = least_waiting(dominators.parent, dominators.length, dominators.forced, pairs)
    if timing is None:
        return None
    arcs = _cheapest_arcs(dominators)
    return Relaxation(dominators, timing, arcs, float(dominators.graph.cost[arcs].sum()))


def _cheapest_arcs(dominators: DominatorTree) -> Ints:
    """A forced vertex is part of its nearest dominator that is not, which leaves few to choose."""
    graph, forced = dominators.graph, dominators.forced
    is_open = np.diff(graph.start) > 1
    anchor = np.where(forced, dominators.parent, np.arange(graph.size))
    while forced[anchor].any():
        anchor = anchor[anchor]
    place, arcs = (
        np.where(is_open, np.cumsum(is_open), 0)[anchor],
        np.flatnonzero(is_open[graph.head]),
    )
    ends = place[graph.tail[arcs]], place[graph.head[arcs]]
    chosen = cheapest_tree(graph_of(int(is_open.sum()) + 1, *ends, graph.cost[arcs]))[1:]
    return np.append(graph.start[:-1][forced], arcs[chosen])
