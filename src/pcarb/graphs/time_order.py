"""What the precedences alone say about the order of the entry times."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph, precedence_table
from pcarb.kernels.jit import FlagTable, Ints
from pcarb.problem.relations import closure, reduction


class TimeOrder(NamedTuple):
    """The partial order of the entry times that R implies.

    `no_later[u, v]` says that u is v, or the root, or precedes v through some chain. `ranked` lists
    the vertices so that none comes after one that it strictly precedes, and `rank` is its inverse.
    The vertices directly before v are `before[start[v]:start[v + 1]]`.
    """

    no_later: FlagTable
    ranked: Ints
    rank: Ints
    start: Ints
    before: Ints


def time_order(graph: Graph) -> TimeOrder:
    no_later = closure(precedence_table(graph))
    no_later[graph.root] = True
    np.fill_diagonal(no_later, True)
    return order_from(no_later)


def order_from(no_later: FlagTable) -> TimeOrder:
    ranked = np.argsort(no_later.sum(axis=0) - no_later.sum(axis=1), kind="stable")
    rank = np.argsort(ranked)
    # Only pairs that follow the ranking are listed, which breaks the cycles that R may have.
    after, before = np.nonzero(reduction(no_later & (rank[:, None] < rank)).T)
    start = after.searchsorted(np.arange(len(rank) + 1))
    return TimeOrder(np.ascontiguousarray(no_later), ranked, rank, start, before.copy())
