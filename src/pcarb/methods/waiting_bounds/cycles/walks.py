"""Find cycles of time constraints that an LP solution leaves unpaid. See docs/cycle.md."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.jit import FlagTable, Floats, Ints, IntTable, kernel, leaf


class Steps(NamedTuple):
    """Step e claims d[target] >= d[source] + gain, through the arc that enters `vertex`.

    A forward step ends at that vertex, and holds if its parent is entered no earlier than the
    source. A backward step starts there, holds if its parent is entered no later than the target,
    and also loses the vertex's wait.
    """

    source: Ints
    target: Ints
    vertex: Ints
    gain: Floats
    precedes: FlagTable


@leaf
def _shortfall(graph: Graph, steps: Steps, step: int, arc: int, cap: float) -> float:
    """How much of the step's gain is lost if the tree has this arc, up to `cap`."""
    parent = graph.tail[arc]
    if steps.vertex[step] == steps.target[step]:
        early, late, lost = steps.source[step], parent, steps.gain[step] - graph.cost[arc]
    else:
        early, late, lost = parent, steps.target[step], steps.gain[step] + graph.cost[arc]
    ordered = early == late or early == graph.root or steps.precedes[early, late]
    return min(cap, max(0.0, lost)) if ordered else cap


@leaf
def _loss(support: Graph, x: Floats, wait: Floats, steps: Steps, step: int, cap: float) -> float:
    vertex = steps.vertex[step]
    loss = 0.0 if vertex == steps.target[step] else wait[vertex]
    for arc in range(support.start[vertex], support.start[vertex + 1]):
        loss += x[arc] * _shortfall(support, steps, step, arc, cap)
    return loss


@kernel
def candidate_steps(support: Graph, precedes: FlagTable) -> Steps:
    """Both steps over each used arc, and with the cost of each other used arc into its head."""
    found = []
    for vertex in range(support.size):
        for arc in range(support.start[vertex], support.start[vertex + 1]):
            anchor = support.tail[arc]
            for other in range(support.start[vertex], support.start[vertex + 1]):
                parent, cost = support.tail[other], support.cost[other]
                if other == arc or precedes[anchor, parent]:
                    found.append((anchor, vertex, vertex, cost))
                if other == arc or precedes[parent, anchor]:
                    found.append((vertex, anchor, vertex, -cost))
    return Steps(
        np.array([step[0] for step in found]),
        np.array([step[1] for step in found]),
        np.array([step[2] for step in found]),
        np.array([step[3] for step in found]),
        precedes,
    )


@kernel
def violated_cycles(
    support: Graph, x: Floats, wait: Floats, steps: Steps, pairs: IntTable, cap: float, longest: int
) -> tuple[Floats, IntTable]:
    """For each vertex, a short closed walk through it, and by how much it is violated.

    A walk's gain caps its losses, and is not known until it closes; `cap` stands in for it during
    the search. `pairs` are precedences, best in topological order: they link steps for free.
    Walks are rows of step numbers, padded with -1.
    """
    size, noise = support.size, 1e-6 * cap
    weight = np.empty(len(steps.gain))
    for step in range(len(weight)):
        weight[step] = steps.gain[step] - _loss(support, x, wait, steps, step, cap)
    usable = np.flatnonzero(weight > steps.gain - 0.95 * cap)
    violation, walks = np.zeros(size), np.full((size, longest), -1)
    # last_step[k, v] ends the heaviest walk of k steps to v, if it beats all shorter ones.
    last_step = np.zeros((longest + 1, size), np.int64)
    best, previous, latest = np.zeros(size), np.zeros(size), np.zeros(size)
    walk = np.zeros(longest, np.int64)
    for origin in range(size):
        best[:], latest[:] = -np.inf, -np.inf
        best[origin] = latest[origin] = 0.0
        for length in range(1, longest + 1):
            previous, latest = latest, previous
            latest[:] = -np.inf
            improved = False
            for index in range(len(usable)):
                step = int(usable[index])
                target, value = steps.target[step], previous[steps.source[step]] + weight[step]
                if value > best[target] + noise:
                    best[target] = latest[target] = value
                    last_step[length, target], improved = step, True
            if not improved:
                break
            for pair in range(len(pairs)):
                before, after = pairs[pair, 0], pairs[pair, 1]
                if latest[before] > best[after] + noise:
                    best[after] = latest[after] = latest[before]
                    last_step[length, after] = last_step[length, before]
            if latest[origin] > 0:
                vertex, gain = origin, 0.0
                for position in range(length):
                    walk[position] = last_step[length - position, vertex]
                    vertex, gain = steps.source[walk[position]], gain + steps.gain[walk[position]]
                unpaid = gain
                for step in walk[:length]:
                    unpaid -= _loss(support, x, wait, steps, step, gain)
                if unpaid > 1e-3 * gain and len(np.unique(steps.vertex[walk[:length]])) == length:
                    violation[origin], walks[origin, :length] = unpaid, walk[:length]
                break
    return violation, walks


@kernel
def cycle_row(graph: Graph, steps: Steps, walk: Ints) -> tuple[Ints, Floats, Ints, float]:
    """The arcs, coefficients, waiting vertices and right side of: waits + shortfalls >= gain.

    Most arcs into a vertex fall short by the whole gain. That much is moved to the right side,
    using the in-degree of 1, which leaves the row sparse.
    """
    gain = steps.gain[walk].sum()
    arcs, coefficients = [], []
    for step in walk:
        vertex = steps.vertex[step]
        for arc in range(graph.start[vertex], graph.start[vertex + 1]):
            shortfall = _shortfall(graph, steps, step, arc, gain)
            if shortfall < gain:
                arcs.append(arc)
                coefficients.append(shortfall - gain)
    vertices = steps.vertex[walk]
    waiting = vertices[vertices != steps.target[walk]]
    return np.array(arcs), np.array(coefficients), waiting, gain * (1 - len(walk))
