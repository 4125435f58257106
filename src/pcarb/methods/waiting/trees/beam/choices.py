"""One step of the beam search: list the ways to enter one more vertex, then take the best."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.kernels.jit import (
    Floats,
    FloatTable,
    Ints,
    IntTable,
    ShortTable,
    floats,
    index,
    inline,
    ints,
    kernel,
    larger,
    smaller,
)

_WORK_PER_WAY = 45


class BeamStates(NamedTuple):
    """The partial trees of a beam, a row for each.

    A vertex that is not entered has a negative `time`.

    `missing` counts each vertex's predecessors that are not entered, and `mark` is a hash of the
    entered set. `last` is the vertex that was entered last.
    """

    time: FloatTable
    missing: ShortTable
    now: Floats
    spent: Floats
    mark: Ints
    last: Ints


class Forecast(NamedTuple):
    """A guess at the future: vertex j is entered at `due[j]`, so that an arc into it takes `span`.

    `graph` lists the arcs into each vertex by that span. Choices that score `slack` above the best
    may be left out. `ForecastParameters` explains the rest.
    """

    graph: Graph
    span: Floats
    due: Floats
    weight: float
    penalty: float
    time_price: float
    grain: float
    slack: float


class Extensions(NamedTuple):
    """The ways to extend a beam: entering `vertex` from `parent` in `state`, at `now`.

    Those with equal marks are merged.
    """

    state: Ints
    vertex: Ints
    parent: Ints
    now: Floats
    spent: Floats
    score: Floats
    mark: Ints


@inline
def _scrambled(vertex: int) -> int:
    value = (vertex + 1) * 0x2545F4914F6CDD1D
    return (value ^ (value >> 29)) * 0x1B873593CC9E2D51


@inline
def _expected(cost: float, age: float, penalty: float) -> float:
    """Time that is missing for an arc has to be added, and others pay for that too."""
    return larger(age, cost + penalty * (cost - age))


class _Future(NamedTuple):
    """What the vertices to come are expected to cost in one state; each costs its `own`.

    For some that changes as time passes. The k-th of them, whose `place` is k, costs the least of
    `base[k]` and its options `first[k]:first[k + 1]`: each an arc's `cost` and its tail's `age`.
    """

    own: Floats
    place: Ints
    base: Floats
    first: Ints
    cost: Floats
    age: Floats


@inline
def _cost_after(future: _Future, delay: float, penalty: float, low: int, high: int) -> float:
    """Of the changing vertices with the places from `low` up to `high`."""
    total, first = 0.0, future.first
    for place in range(index(low), index(high)):
        least = future.base[place]
        for option in range(index(first[place]), index(first[place + index(1)])):
            span = _expected(future.cost[option], future.age[option] + delay, penalty)
            least = smaller(least, span)
        total += least
    return total


@inline
def _foresee(
    forecast: Forecast, time: Floats, now: float, due_now: float, future: _Future
) -> tuple[float, int, int]:
    """Returns the cost of the vertices that do not change, the number that do, and the work.

    A vertex to come is expected to cost the least, over its arcs, of the arc's span if its tail is
    to come too, and else of the arc's cost or its tail's age by then, whichever is more.
    """
    guess, penalty, slack = forecast.graph, forecast.penalty, forecast.slack
    steady, changing, options, work = 0.0, 0, 0, 0
    for vertex in range(index(len(time))):
        if time[vertex] >= 0:
            continue
        ahead = now + larger(0.0, forecast.due[vertex] - due_now)
        least = later = np.inf
        for arc in range(index(guess.start[vertex]), index(guess.start[vertex + index(1)])):
            entered, cost, work = time[index(guess.tail[arc])], guess.cost[arc], work + 3
            if entered < 0:
                later = forecast.span[arc]
                break
            if larger(cost, ahead - entered) < least:
                least = smaller(least, _expected(cost, ahead - entered, penalty))
                future.cost[options], future.age[options] = cost, ahead - entered
                options += 1
            if forecast.span[arc] >= least + slack:
                break
        future.own[vertex], future.place[vertex] = smaller(least, later), -1
        if least < later + penalty * slack and options > future.first[changing]:
            future.base[changing], future.place[vertex], changing = later, changing, changing + 1
            future.first[changing] = options
        else:
            steady, options = steady + later, future.first[changing]
    return steady, changing, work


@inline
def _others_after(
    future: _Future, delay: float, penalty: float, changing: int, vertex: int
) -> float:
    """What the changing vertices will cost if this vertex, which no longer counts, comes later."""
    place, total = future.place[vertex], _cost_after(future, delay, penalty, 0, changing)
    if place < 0:
        return total - future.own[vertex]
    return total - _cost_after(future, delay, penalty, place, place + 1)


@inline
def _tie_can_follow(graph: Graph, following: Ints, time: Floats, vertex: int) -> bool:
    """Whether each vertex that has to be entered together with this one has an entered parent."""
    vertex = following[vertex]
    while vertex >= 0:
        has_parent = False
        for arc in range(graph.start[vertex], graph.start[vertex + 1]):
            has_parent |= time[graph.tail[arc]] >= 0
        if not has_parent:
            return False
        vertex = following[vertex]
    return True


@inline
def _next_way(
    graph: Graph, time: Floats, now: float, vertex: int, arc: int, soonest: float, prompt: int
) -> tuple[int, int]:
    """From this arc on, the next that allows an entry after now, but sooner than `soonest`.

    That is -1 if none is cheaper than entering now. `prompt` is the youngest parent for that.
    """
    while arc < graph.start[vertex + 1] and (prompt < 0 or graph.cost[arc] < now - time[prompt]):
        parent = graph.tail[arc]
        delay = time[parent] + graph.cost[arc] - now
        if time[parent] >= 0 and delay <= 0 and (prompt < 0 or time[parent] > time[prompt]):
            prompt = parent
        if time[parent] >= 0 and 0 < delay < soonest:
            return arc, prompt
        arc += 1
    return -1, prompt


@kernel
def list_choices(
    graph: Graph,
    following: Ints,
    forecast: Forecast,
    states: BeamStates,
    state_count: int,
    due_now: float,
    choices: Extensions,
) -> tuple[int, int]:
    """Returns the number of choices and the work. A tie is entered along its list `following`."""
    size, penalty, slack = graph.size, forecast.penalty, forecast.slack
    options = np.empty(len(graph.cost)), np.empty(len(graph.cost))
    future = _Future(
        floats(size, 0.0), ints(size, 0), floats(size, 0.0), ints(size + 1, 0), *options
    )
    count, work, best = 0, 0, np.inf
    for state in range(state_count):
        time, now = states.time[state], states.now[state]
        steady, changing, looks = _foresee(forecast, time, now, due_now, future)
        at_once, work = _cost_after(future, 0.0, penalty, 0, changing), work + looks + 4 * size
        owed = following[states.last[state]] if states.last[state] >= 0 else -1
        for vertex in range(size):
            if time[vertex] >= 0 or states.missing[state, vertex] or 0 <= owed != vertex:
                continue
            if not _tie_can_follow(graph, following, time, vertex):
                continue
            arc, delay, prompt = graph.start[vertex] - 1, np.inf, -1
            while delay > 0:
                arc, prompt = _next_way(graph, time, now, vertex, arc + 1, delay, prompt)
                parent = graph.tail[arc] if arc >= 0 else prompt
                if parent < 0:
                    break
                span = graph.cost[arc] if arc >= 0 else now - time[parent]
                delay, work = time[parent] + span - now if arc >= 0 else 0.0, work + _WORK_PER_WAY
                spent, rest = states.spent[state] + span, steady + at_once - future.own[vertex]
                charged = spent + forecast.time_price * (now + delay)
                if delay > 0 and charged + forecast.weight * rest <= best + slack:
                    rest = steady + _others_after(future, delay, penalty, changing, vertex)
                    work += 2 * (changing + future.first[changing])
                score = charged + forecast.weight * rest
                if score <= best + slack and count < len(choices.score):
                    choices.state[count], choices.vertex[count] = state, vertex
                    choices.parent[count], choices.now[count] = parent, now + delay
                    choices.spent[count], choices.score[count] = spent, score
                    mark = states.mark[state] + _scrambled(vertex)
                    choices.mark[count] = mark + int(rest / forecast.grain)
                    best, count = smaller(best, score), count + 1
    return count, work


@kernel
def take_choices(
    successors: IntTable,
    start: Ints,
    old: BeamStates,
    choices: Extensions,
    taken: Ints,
    new: BeamStates,
) -> None:
    """`successors[start[v]:start[v + 1]]` are the direct precedences that leave v."""
    for state in range(len(taken)):
        choice = taken[state]
        source, vertex = choices.state[choice], choices.vertex[choice]
        for other in range(old.time.shape[1]):
            new.time[state, other] = old.time[source, other]
        for other in range(old.time.shape[1]):
            new.missing[state, other] = old.missing[source, other]
        for pair in range(start[vertex], start[vertex + 1]):
            new.missing[state, successors[pair, 1]] -= 1
        new.last[state] = vertex
        new.time[state, vertex] = new.now[state] = choices.now[choice]
        new.spent[state] = choices.spent[choice]
        new.mark[state] = old.mark[source] + _scrambled(vertex)
