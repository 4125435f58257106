"""The vertices of a cycle of R share one entry time. Searches treat them as one."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.potentials import strong_components
from pcarb.kernels.jit import Ints, IntTable
from pcarb.problem.relations import without_implied


class Ties(NamedTuple):
    """The groups of vertices that lie on one cycle of R, and so share an entry time.

    Each tie has a `lead`, its highest vertex. A vertex on no cycle is its own. The others follow it
    as a list through `following`, which ends in -1. The sorted `pairs` have no cycle: they lead
    from one lead to another, or from a lead to one that follows it.
    """

    lead: Ints
    following: Ints
    pairs: IntTable


def ties_of(size: int, pairs: IntTable) -> Ties:
    lead, following = strong_components(size, *pairs.T.copy()), np.full(size, -1)
    led = np.flatnonzero(lead != np.arange(size))
    if not len(led):
        return Ties(lead, following, np.ascontiguousarray(pairs))
    for vertex in led.tolist():
        following[vertex], following[lead[vertex]] = following[lead[vertex]], vertex
    between = lead[pairs][lead[pairs[:, 0]] != lead[pairs[:, 1]]]
    joined = np.concatenate([without_implied(between, size), np.column_stack([lead[led], led])])
    return Ties(lead, following, np.unique(joined, axis=0))
