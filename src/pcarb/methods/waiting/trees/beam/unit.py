"""A beam search through time, which suits dense precedences."""

import itertools
from collections.abc import Generator, Iterator
from dataclasses import astuple, dataclass, replace

import numpy as np

from pcarb.graphs.graph import subgraph
from pcarb.kernels.jit import Ints
from pcarb.methods.waiting.settings import BEAM
from pcarb.methods.waiting.trees.annealing.episodes import pass_over
from pcarb.methods.waiting.trees.beam.choices import (
    Choices,
    Outlook,
    States,
    list_choices,
    take_choices,
)
from pcarb.methods.waiting.unit import Shared, Step

_CHOICES_PER_STATE = 40
_WORK_PER_STEP, _WORK_PER_CHOICE = 60_000, 130


@dataclass(frozen=True)
class Guess:
    """How a state's future is judged. No one guess suits all instances, so they are searched.

    The last vertex is expected at `pace` times the time at which the best beam ended. The estimate
    counts `weight` times. Time that an arc lacks costs `penalty` more, and all time `time_price`.
    Of states with one entered set, whose estimates are within `grain` typical spans, one is kept.
    """

    pace: float
    weight: float
    penalty: float
    time_price: float
    grain: float

    def varied(self, random: np.random.Generator) -> "Guess":
        pace, weight, penalty, time_price, grain = astuple(self)
        noise = (random.normal(size=5) * (random.random(5) < 0.6)).tolist()
        return Guess(
            min(max(pace + 0.35 * noise[0], 0.0), 1.2),
            min(max(weight + 0.08 * noise[1], 0.8), 1.3),
            max((penalty + 0.2) * 2.2 ** noise[2] - 0.2, 0.0),
            min(max(time_price + 1.2 * noise[3], 0.0), 4.0),
            min(max(grain * 3 ** noise[4], 0.05), 30.0),
        )


@dataclass(frozen=True)
class _Found:
    cost: float
    end: float
    tree: Ints


def beam_trees(shared: Shared) -> Iterator[Step]:
    """Rounds of ever wider beams. Each round's best guess goes on, and its tree is annealed."""
    if not shared.is_ordered(BEAM.most_width_share) or shared.run.solution is None:
        return
    run, size = shared.run, shared.graph.size
    grain = max(0.2, shared.width / 10)
    guesses = [Guess(*start, grain) for start in BEAM.starts]
    # Each round also tries one of the first guesses again, as narrow beams can misjudge them.
    again = itertools.cycle([replace(guess, pace=0.4) for guess in guesses] + guesses)
    width, end, fruitless = float(BEAM.first_width), 0.0, 0
    while fruitless < shared.patience:
        before, results = run.objective, []
        for guess in guesses:
            if found := (yield from _beam_search(shared, guess, end, int(width))):
                results.append((found, guess))
                run.offer(found.tree)
        if not results:
            return
        found, guess = min(results, key=lambda result: result[0].cost)
        if found.cost < BEAM.hopeful * run.objective:
            yield from pass_over(shared, found.tree, int(BEAM.moves_per_width * width), BEAM.heat)
        guesses = [guess if end else replace(guess, pace=0.5)]
        guesses += [guesses[0].varied(shared.random) for _ in range(BEAM.variations)] + [
            next(again)
        ]
        width, end = min(width * BEAM.growth, BEAM.most_cells / size, size**2), found.end
        fruitless = 0 if run.objective < before else fruitless + 1


def _outlook(shared: Shared, guess: Guess, end: float) -> Outlook:
    graph, table = shared.graph, shared.order.no_later
    due = guess.pace * end * (0.5 + (table.sum(axis=0) - table.sum(axis=1)) / (2 * graph.size))
    age = np.maximum(due[graph.head] - due[graph.tail], 0)
    span = np.maximum(age, graph.cost + guess.penalty * (graph.cost - age))
    # By head and then by span, in one sort.
    order = np.argsort(graph.head + span / (2 * span.max() or 1), kind="stable")
    factors = guess.weight, guess.penalty, guess.time_price, guess.grain * shared.typical_span
    return Outlook(subgraph(graph, order), span[order], due, *factors)


def _beam_search(
    shared: Shared, guess: Guess, end: float, width: int
) -> Generator[Step, None, _Found | None]:
    """None if every state gets stuck."""
    graph, pairs, size = (
        shared.graph,
        np.ascontiguousarray(shared.run.timing_pairs),
        shared.graph.size,
    )
    outlook, slack = _outlook(shared, guess, end), BEAM.slack_in_spans * shared.typical_span
    yield Step(100 * len(graph.cost) + 15 * size**2)
    start = pairs[:, 0].searchsorted(np.arange(size + 1))
    old, new = _no_states(width, size), _no_states(width, size)
    old.time[0, graph.root] = 0
    old.missing[0] = np.bincount(pairs[pairs[:, 0] != graph.root, 1], minlength=size)
    kinds = (np.int64, np.int64, np.int64, float, float, float, np.int64)
    choices = Choices(*(np.zeros(_CHOICES_PER_STATE * width + 4 * size, kind) for kind in kinds))
    history, states = [], 1
    for due_now in np.sort(outlook.due)[1:].tolist():
        count, work = list_choices(graph, outlook, old, states, due_now, slack, choices)
        if not count:
            return None
        taken = np.argsort(choices.score[:count], kind="stable")[: 10 * width]
        taken = taken[np.sort(np.unique(choices.mark[taken], return_index=True)[1])[:width]]
        history.append(np.array([field[taken] for field in choices[:3]], np.int32))
        take_choices(pairs, start, old, choices, taken, new)
        old, new, states = new, old, len(taken)
        yield Step(work + _WORK_PER_CHOICE * count + _WORK_PER_STEP)
    state = int(old.spent[:states].argmin())
    found = _Found(old.spent[state], old.now[state], np.full(size, -1))
    for step in reversed(history):
        state, vertex, parent = step[:, state]
        found.tree[vertex] = parent
    return found


def _no_states(width: int, size: int) -> States:
    tables = np.full((width, size), -1.0), np.zeros((width, size), np.int16)
    return States(*tables, np.zeros(width), np.zeros(width), np.zeros(width, np.int64))
