"""The families of lazy rows in the paper's models."""

from collections.abc import Iterator

import numpy as np

from pcarb.graphs.forbidden_paths import violated_path
from pcarb.graphs.graph import (
    Graph,
    mark_successors,
    most_successors_first,
    new_marks,
    sets_of,
    subgraph,
    without_precedences,
)
from pcarb.graphs.mincut import unreached_set, violated_sets
from pcarb.kernels.jit import Floats, Ints, kernel
from pcarb.scip.rows import CUT_TOLERANCE, Cut, Separator

_ZERO = 1e-9


def set_separator(graph: Graph) -> Separator:
    """Inequalities (3), by Algorithm 1."""
    targets = most_successors_first(graph)

    def separate(x: Floats) -> Iterator[Cut]:
        used = x > _ZERO
        support = subgraph(graph, used)
        found = violated_sets(support, x[used], targets, CUT_TOLERANCE, 1)
        # Among tied costs the LP can dodge small sets for ever; the largest one pins it down.
        if found:
            target, smallest = found[0]
            largest = unreached_set(support, target)
            if target in largest and len(largest) > len(smallest):
                found.append((target, largest))
        for target, members in found:
            yield Cut(_entering(graph, target, members), lower=1)

    return separate


@kernel
def _entering(graph: Graph, target: int, members: Ints) -> Ints:
    """The arcs into the set from the vertices outside it that do not succeed the target."""
    marks, room = new_marks(graph), 0
    mark = mark_successors(graph, target, marks)
    for vertex in members:
        marks[vertex], room = mark, room + graph.start[vertex + 1] - graph.start[vertex]
    arcs, count = np.empty(room, np.int64), 0
    for vertex in members:
        for arc in range(graph.start[vertex], graph.start[vertex + 1]):
            arcs[count] = arc
            count += marks[graph.tail[arc]] != mark
    return arcs[:count]


def connectivity_separator(graph: Graph) -> Separator:
    """The classical cuts of the arborescence problem, which ignore the precedences."""
    return set_separator(without_precedences(graph))


def path_separator(graph: Graph) -> Separator:
    """For s before t, the sum of 1 - x along any path from t to s is at least 1."""
    sources = sets_of(graph).ends(graph.root)[0].tolist()

    def separate(x: Floats) -> Iterator[Cut]:
        used = np.flatnonzero(x > _ZERO)
        support, value = subgraph(graph, used), x[used]
        for s in sources:
            path = used[violated_path(support, value, s, CUT_TOLERANCE)]
            if len(path) and x[path].sum() > (len(path) - 1) * (1 + CUT_TOLERANCE / 5):
                yield Cut(path, upper=len(path) - 1)

    return separate
