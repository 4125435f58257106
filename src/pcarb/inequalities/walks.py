"""Find cycles of time constraints that an LP solution leaves unpaid. See docs/cycle.md."""

import math
from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.greedy.prim import PrecedenceBits, must_precede
from pcarb.kernels.jit import (
    Floats,
    Ints,
    IntTable,
    floats,
    index,
    inline,
    ints,
    kernel,
    larger,
    smaller,
)


class ArcSteps(NamedTuple):
    """The steps from which cycle cuts are made.

    Step e claims d[target] >= d[source] + gain, through the arc that enters `vertex`. A forward
    step ends at that vertex, and holds if its parent is entered no earlier than the source. A
    backward step starts there, holds if its parent is entered no later than the target, and also
    loses the vertex's wait.
    """

    source: Ints
    target: Ints
    vertex: Ints
    gain: Floats
    barred: PrecedenceBits


@inline
def _shortfall(graph: Graph, steps: ArcSteps, step: int, arc: int, cap: float) -> float:
    """How much of the step's gain is lost if the tree has this arc, up to `cap`."""
    parent = graph.tail[arc]
    if steps.vertex[step] == steps.target[step]:
        early, late, lost = steps.source[step], parent, steps.gain[step] - graph.cost[arc]
    else:
        early, late, lost = parent, steps.target[step], steps.gain[step] + graph.cost[arc]
    ordered = early == late or early == graph.root or must_precede(steps.barred, early, late)
    return smaller(cap, larger(0.0, lost)) if ordered else cap


@inline
def _loss(support: Graph, x: Floats, wait: Floats, steps: ArcSteps, step: int, cap: float) -> float:
    vertex = steps.vertex[step]
    loss = 0.0 if vertex == steps.target[step] else wait[vertex]
    for arc in range(support.start[vertex], support.start[vertex + 1]):
        loss += x[arc] * _shortfall(support, steps, step, arc, cap)
    return loss


def candidate_steps(support: Graph, barred: PrecedenceBits) -> ArcSteps:
    """Both steps over each used arc, and with the cost of each other used arc into its head."""
    most = 2 * int((np.diff(support.start) ** 2).sum())
    source, target, vertex = np.empty((3, most), np.int64)
    steps = ArcSteps(source, target, vertex, np.empty(most), barred)
    count = _list_steps(support, steps)
    return ArcSteps(source[:count], target[:count], vertex[:count], steps.gain[:count], barred)


@kernel
def _list_steps(support: Graph, steps: ArcSteps) -> int:
    count = 0
    for arc in range(len(support.cost)):
        anchor, vertex = support.tail[arc], support.head[arc]
        for other in range(support.start[vertex], support.start[vertex + 1]):
            parent, cost = support.tail[other], support.cost[other]
            if other == arc or must_precede(steps.barred, anchor, parent):
                steps.source[count], steps.target[count] = anchor, vertex
                steps.vertex[count], steps.gain[count], count = vertex, cost, count + 1
            if other == arc or must_precede(steps.barred, parent, anchor):
                steps.source[count], steps.target[count] = vertex, anchor
                steps.vertex[count], steps.gain[count], count = vertex, -cost, count + 1
    return count


@kernel
def violated_cycles(
    support: Graph,
    x: Floats,
    wait: Floats,
    steps: ArcSteps,
    pairs: IntTable,
    cap: float,
    origins: Ints,
    violation: Floats,
    walks: IntTable,
) -> None:
    """For each origin, write a short closed walk through it, and by how much it is violated.

    A walk's gain caps its losses, and is not known until it closes; `cap` stands in for it during
    the search. `pairs` are precedences, best in topological order: they link steps for free.
    """
    size, noise, longest = support.size, 1e-6 * cap, walks.shape[1]
    weight, usable, count = floats(len(steps.gain), 0.0), ints(len(steps.gain), 0), 0
    for step in range(len(weight)):
        loss = _loss(support, x, wait, steps, step, cap)
        weight[step], usable[count] = steps.gain[step] - loss, step
        count += loss < 0.95 * cap
    # last_step[k, v] ends the heaviest walk of k steps to v, if it beats all shorter ones.
    last_step, used = np.empty((longest + 1, size), np.int64), ints(size, -1)
    best, previous, latest = floats(size, 0.0), floats(size, 0.0), floats(size, 0.0)
    for turn in range(len(origins)):
        origin = origins[turn]
        for vertex in range(size):
            best[vertex] = latest[vertex] = 0.0 if vertex == origin else -np.inf
        for length in range(1, longest + 1):
            for vertex in range(size):
                previous[vertex], latest[vertex] = latest[vertex], -np.inf
            improved = False
            for position in range(index(count)):
                own = index(usable[position])
                target = index(steps.target[own])
                value = previous[index(steps.source[own])] + weight[own]
                if value > best[target] + noise:
                    best[target] = latest[target] = value
                    last_step[length, target], improved = own, True
            if not improved:
                break
            for pair in range(index(len(pairs))):
                before, after = index(pairs[pair, 0]), index(pairs[pair, 1])
                if latest[before] > best[after] + noise:
                    best[after] = latest[after] = latest[before]
                    last_step[length, after] = last_step[length, before]
            if latest[origin] > 0:
                vertex, gain, simple = origin, 0.0, True
                for position in range(length):
                    step = walks[turn, position] = last_step[length - position, vertex]
                    vertex, gain = steps.source[step], gain + steps.gain[step]
                    simple &= used[steps.vertex[step]] != turn
                    used[steps.vertex[step]] = turn
                unpaid = gain
                for position in range(length):
                    unpaid -= _loss(support, x, wait, steps, walks[turn, position], gain)
                if simple and gain > noise and unpaid > 1e-3 * gain:
                    violation[turn] = unpaid
                break


def cycle_row(graph: Graph, steps: ArcSteps, walk: Ints) -> tuple[Ints, Floats, Ints, float]:
    """The arcs, coefficients, waiting vertices and right side of: waits + shortfalls >= gain.

    Most arcs into a vertex fall short by the whole gain. That much is moved to the right side,
    using the in-degree of 1, which leaves the row sparse.
    """
    gain, vertices = math.fsum(steps.gain[walk].tolist()), steps.vertex[walk]
    arcs, coefficients = _row_entries(graph, steps, walk, gain)
    return arcs, coefficients, vertices[vertices != steps.target[walk]], gain * (1 - len(walk))


@kernel
def _row_entries(graph: Graph, steps: ArcSteps, walk: Ints, gain: float) -> tuple[Ints, Floats]:
    most = count = 0
    for step in walk:
        most += graph.start[steps.vertex[step] + 1] - graph.start[steps.vertex[step]]
    arcs, coefficients = np.empty(most, np.int64), np.empty(most)
    for step in walk:
        for arc in range(graph.start[steps.vertex[step]], graph.start[steps.vertex[step] + 1]):
            arcs[count], coefficients[count] = arc, _shortfall(graph, steps, step, arc, gain) - gain
            count += coefficients[count] < 0
    return arcs[:count], coefficients[:count]
