"""A network as links, each with an arc either way. Reductions and exchanges work on these."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.kernels.jit import Floats, Ints


class Links(NamedTuple):
    """A network as pairs of opposite arcs.

    Arc `a ^ 1` is the reverse of arc a, so `head[a ^ 1]` is its tail. An absent one costs `inf`. An
    arc can stand for a path. Then its `length` is the time that the path takes, and its `cost` only
    what using it adds to a tree.
    """

    head: Ints
    cost: Floats
    length: Floats


def links_of(graph: Graph) -> tuple[Links, Ints]:
    """Also returns the place of each of the graph's arcs, of which none may be parallel."""
    low, high = np.minimum(graph.tail, graph.head), np.maximum(graph.tail, graph.head)
    keys, link = np.unique(low * graph.size + high, return_inverse=True)
    place, cost = 2 * link + (graph.head == high), np.full(2 * len(keys), np.inf)
    cost[place] = graph.cost
    head = np.column_stack(np.divmod(keys, graph.size)).ravel()
    return Links(head, cost, cost.copy()), place


def tails(links: Links) -> Ints:
    return links.head.reshape(-1, 2)[:, ::-1].ravel()


def present(links: Links) -> Ints:
    """Both arcs of each link that has any."""
    return np.flatnonzero(np.isfinite(links.cost).reshape(-1, 2).any(axis=1).repeat(2))
