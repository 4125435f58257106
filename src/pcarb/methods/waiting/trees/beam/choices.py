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


class States(NamedTuple):
    """A row for each state. A vertex that is not entered has a negative `time`.

    `missing` counts each vertex's predecessors that are not entered, and `mark` is a hash of the
    entered set.
    """

    time: FloatTable
    missing: ShortTable
    now: Floats
    spent: Floats
    mark: Ints


class Outlook(NamedTuple):
    """A guess at the future: vertex j is entered at `due[j]`, so that an arc into it takes `span`.

    `graph` lists the arcs into each vertex by that span. `Guess` explains the rest.
    """

    graph: Graph
    span: Floats
    due: Floats
    weight: float
    penalty: float
    time_price: float
    grain: float


class Choices(NamedTuple):
    """Entering `vertex` from `parent` in `state`, at the time `now`. Equal marks are merged."""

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


@inline
def _extra_after(
    delay: float, penalty: float, count: int, first: Ints, base: Floats, cost: Floats, age: Floats
) -> float:
    total = 0.0
    for vertex in range(index(count)):
        least = base[vertex]
        for option in range(index(first[vertex]), index(first[vertex + index(1)])):
            least = smaller(least, _expected(cost[option], age[option] + delay, penalty))
        total += least
    return total


@kernel
def list_choices(
    graph: Graph,
    outlook: Outlook,
    states: States,
    width: int,
    due_now: float,
    slack: float,
    choices: Choices,
) -> tuple[int, int]:
    """Returns the number of choices and the work. Those `slack` above the best may be left out.

    A vertex to come is expected to cost the least, over its arcs, of the arc's span if its tail is
    to come too, and else of the arc's cost or its tail's age by then, whichever is more.
    """
    size, guess, penalty = graph.size, outlook.graph, outlook.penalty
    own, first, base = floats(size, 0.0), ints(size + 1, 0), floats(size, 0.0)
    place, cost, age = ints(size, 0), np.empty(len(guess.cost)), np.empty(len(guess.cost))
    count, work, best = 0, 0, np.inf
    for state in range(width):
        time, now = states.time[state], states.now[state]
        steady, changing, options = 0.0, 0, 0
        for vertex in range(index(size)):
            if time[vertex] >= 0:
                continue
            ahead = now + larger(0.0, outlook.due[vertex] - due_now)
            least = later = np.inf
            for arc in range(index(guess.start[vertex]), index(guess.start[vertex + index(1)])):
                entered = time[index(guess.tail[arc])]
                work += 3
                if entered < 0:
                    later = outlook.span[arc]
                    break
                span = _expected(guess.cost[arc], ahead - entered, penalty)
                if larger(guess.cost[arc], ahead - entered) < least:
                    least, cost[options], age[options] = (
                        smaller(least, span),
                        guess.cost[arc],
                        ahead - entered,
                    )
                    options += 1
                if outlook.span[arc] >= least + slack:
                    break
            own[vertex], place[vertex] = smaller(least, later), -1
            if least < later + penalty * slack and options > first[changing]:
                base[changing], place[vertex], changing = later, changing, changing + 1
                first[changing] = options
            else:
                steady, options = steady + later, first[changing]
        at_once = _extra_after(0.0, penalty, changing, first, base, cost, age)
        for vertex in range(size):
            if time[vertex] >= 0 or states.missing[state, vertex]:
                continue
            soonest, prompt, prompt_parent = np.inf, np.inf, -1
            for arc in range(graph.start[vertex], graph.start[vertex + 1] + 1):
                done = arc == graph.start[vertex + 1] or graph.cost[arc] >= prompt
                work += 3
                if done:
                    parent, span, delay = prompt_parent, prompt, 0.0
                else:
                    parent, span = graph.tail[arc], graph.cost[arc]
                    delay = time[parent] + span - now
                    if time[parent] >= 0 and delay <= 0 and now - time[parent] < prompt:
                        prompt, prompt_parent = now - time[parent], parent
                    if time[parent] < 0 or delay <= 0 or delay >= soonest:
                        continue
                    soonest = delay
                spent = states.spent[state] + span
                rest = steady + at_once - own[vertex]
                charged = spent + outlook.time_price * (now + delay)
                hopeful = parent >= 0 and charged + outlook.weight * rest <= best + slack
                if hopeful and delay > 0:
                    rest = (
                        steady
                        + _extra_after(delay, penalty, changing, first, base, cost, age)
                        - own[vertex]
                    )
                    if place[vertex] >= 0:
                        at = place[vertex]
                        rest += own[vertex] - _extra_after(
                            delay, penalty, 1, first[at:], base[at:], cost, age
                        )
                    work += 2 * (changing + options)
                score = charged + outlook.weight * rest
                if hopeful and score <= best + slack and count < len(choices.score):
                    best = smaller(best, score)
                    choices.state[count], choices.vertex[count], choices.parent[count] = (
                        state,
                        vertex,
                        parent,
                    )
                    choices.now[count], choices.spent[count], choices.score[count] = (
                        now + delay,
                        spent,
                        score,
                    )
                    choices.mark[count] = (
                        states.mark[state] + _scrambled(vertex) + int(rest / outlook.grain)
                    )
                    count += 1
                if done:
                    break
        work += 4 * size
    return count, work


@kernel
def take_choices(
    successors: IntTable, start: Ints, old: States, choices: Choices, taken: Ints, new: States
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
        new.time[state, vertex] = new.now[state] = choices.now[choice]
        new.spent[state], new.mark[state] = (
            choices.spent[choice],
            old.mark[source] + _scrambled(vertex),
        )
