"""The families of lazy rows in the paper's models."""

from collections.abc import Iterator

import numpy as np

from pcarb.graphs.forbidden_paths import violated_path
from pcarb.graphs.graph import (
    Graph,
    most_successors_first,
    subgraph,
    successor_mask,
    without_precedences,
)
from pcarb.graphs.mincut import unreached_set, violated_sets
from pcarb.kernels.jit import Floats
from pcarb.scip.rows import Cut, Separator

_ZERO = 1e-9
# Above SCIP's feasibility tolerance, or a row that it holds satisfied would come back for ever.
_VIOLATION = 1e-5


def set_separator(graph: Graph) -> Separator:
    """Inequalities (3), by Algorithm 1."""
    targets = most_successors_first(graph)

    def separate(x: Floats) -> Iterator[Cut]:
        used = x > _ZERO
        support = subgraph(graph, used)
        found = violated_sets(support, x[used], targets, _VIOLATION, 1)
        # Among tied costs the LP can dodge small sets for ever; the largest one pins it down.
        for target, smallest in found[:1]:
            largest = unreached_set(support, target)
            if target in largest and len(largest) > len(smallest):
                found.append((target, largest))
        for target, members in found:
            inside = np.zeros(graph.size, bool)
            inside[members] = True
            into = np.flatnonzero(inside[graph.head])
            crossing = (~inside & ~successor_mask(graph, target))[graph.tail[into]]
            # With in-degrees of 1 the two rows are the same inequality; take the shorter, unless
            # it is so long that SCIP's relative tolerance would hide the violation.
            slack = 1 - x[into[crossing]].sum()
            if 2 * crossing.sum() > len(into) and slack > _VIOLATION * len(members):
                yield Cut(into[~crossing], upper=len(members) - 1)
            else:
                yield Cut(into[crossing], lower=1)

    return separate


def connectivity_separator(graph: Graph) -> Separator:
    """The classical cuts of the arborescence problem, which ignore the precedences."""
    return set_separator(without_precedences(graph))


def path_separator(graph: Graph) -> Separator:
    """For s before t, the sum of 1 - x along any path from t to s is at least 1."""
    sources = [s for s in np.flatnonzero(np.diff(graph.after_start)).tolist() if s != graph.root]

    def separate(x: Floats) -> Iterator[Cut]:
        used = np.flatnonzero(x > _ZERO)
        support, value = subgraph(graph, used), x[used]
        for s in sources:
            path = used[violated_path(support, value, s, _VIOLATION)]
            if len(path) and x[path].sum() > (len(path) - 1) * (1 + _VIOLATION / 5):
                yield Cut(path, upper=len(path) - 1)

    return separate
