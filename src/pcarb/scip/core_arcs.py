"""The cheap arcs, on which an LP's solution mostly lies."""

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.kernels.jit import Flags

# The core has so many arcs into each vertex, or more if it would then have fewer than so many.
_DEGREE, _LEAST_ARCS = 12, 5000
_MOST_ARCS_AT_ONCE = 20_000


def core_arcs(graph: Graph) -> Flags:
    """The cheapest arcs into each vertex, and those from the root."""
    rank = np.arange(len(graph.head)) - graph.start[graph.head]
    return (rank < max(_DEGREE, _LEAST_ARCS // graph.size)) | (graph.tail == graph.root)


def needs_pricing(graph: Graph) -> bool:
    """Whether the other arcs are to enter the LP only once their reduced cost is negative."""
    return len(graph.cost) > _MOST_ARCS_AT_ONCE
