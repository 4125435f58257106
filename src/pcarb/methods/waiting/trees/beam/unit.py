"""A beam search through time, which suits dense precedences."""

import itertools
from collections.abc import Generator
from dataclasses import astuple, dataclass, replace

import numpy as np

from pcarb.graphs.graph import Graph, subgraph
from pcarb.kernels.jit import Ints
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.trees.beam.choices import (
    BeamStates,
    Extensions,
    Forecast,
    list_choices,
    take_choices,
)
from pcarb.methods.waiting.trees.timeline import anneal_times
from pcarb.methods.waiting.unit import Search, Turn, Unit, too_wide
from pcarb.run import evaluate

_CHOICES_PER_STATE = 40
_WORK_PER_STEP, _WORK_PER_CHOICE = 60_000, 130


@dataclass(frozen=True)
class ForecastParameters:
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

    def varied(self, random: np.random.Generator) -> "ForecastParameters":
        pace, weight, penalty, time_price, grain = astuple(self)
        noise = (random.normal(size=5) * (random.random(5) < 0.6)).tolist()
        return ForecastParameters(
            min(max(pace + 0.35 * noise[0], 0.0), 1.2),
            min(max(weight + 0.08 * noise[1], 0.8), 1.3),
            max((penalty + 0.2) * 2.2 ** noise[2] - 0.2, 0.0),
            min(max(time_price + 1.2 * noise[3], 0.0), 4.0),
            min(max(grain * 3 ** noise[4], 0.05), 30.0),
        )


@dataclass(frozen=True)
class _Found:
    """The best tree of one beam search, its cost and its last entry time."""

    cost: float
    end: float
    tree: Ints


def _beam_trees(state: WaitingState) -> Search:
    """Rounds of ever larger beams. Each round's best guess goes on, and its tree is annealed."""
    run, settings, size = state.run, state.settings.beam, state.graph.size
    grain = max(0.2, state.width * size / 10)
    guesses = [ForecastParameters(*start, grain) for start in settings.starts]
    # Each round also tries one of the first guesses again, as small beams can misjudge them.
    again = itertools.cycle([replace(guess, pace=0.4) for guess in guesses] + guesses)
    beam_size, end, fruitless = float(settings.first_size), 0.0, 0
    while fruitless < state.settings.patience:
        before, results = run.objective, []
        for guess in guesses:
            if found := (yield from _beam_search(state, guess, end, int(beam_size))):
                results.append((found, guess))
                run.offer(found.tree)
        if not results:
            return "all of its partial trees got stuck"
        found, guess = min(results, key=lambda result: result[0].cost)
        start = evaluate(run.instance, found.tree, run.binding_pairs)
        if start and found.cost < settings.hopeful * run.objective:
            work = settings.work_per_state_and_vertex * beam_size * size
            yield from anneal_times(state, start, settings.temperature, work)
        guess = guess if end else replace(guess, pace=0.5)
        varied = [guess.varied(state.random) for _ in range(settings.variations)]
        guesses, end = [guess, *varied, next(again)], found.end
        beam_size = min(beam_size * settings.growth, settings.most_cells / size, size**2)
        fruitless = 0 if run.objective < before else fruitless + 1
    return "it found no better tree"


def _between_ties(state: WaitingState) -> Graph:
    graph, lead = state.graph, state.ties.lead
    apart = lead[graph.tail] != lead[graph.head]
    return graph if apart.all() else subgraph(graph, apart)


def _forecast(state: WaitingState, guess: ForecastParameters, end: float) -> Forecast:
    graph, table = state.once(_between_ties), state.order.no_later
    due = guess.pace * end * (0.5 + (table.sum(axis=0) - table.sum(axis=1)) / (2 * graph.size))
    age = np.maximum(due[graph.head] - due[graph.tail], 0)
    span = np.maximum(age, graph.cost + guess.penalty * (graph.cost - age))
    # By head and then by span, in one sort.
    order = np.argsort(graph.head + span / (2 * span.max() or 1), kind="stable")
    factors = guess.weight, guess.penalty, guess.time_price, guess.grain * state.typical_span
    slack = state.settings.beam.slack_in_spans * state.typical_span
    return Forecast(subgraph(graph, order), span[order], due, *factors, slack)


def _beam_search(
    state: WaitingState, guess: ForecastParameters, end: float, beam_size: int
) -> Generator[Turn, None, _Found | None]:
    """None if every state gets stuck."""
    graph, ties, size = state.once(_between_ties), state.ties, state.graph.size
    forecast, pairs = _forecast(state, guess, end), ties.pairs
    yield Turn(100 * len(graph.cost) + 15 * size**2)
    start = pairs[:, 0].searchsorted(np.arange(size + 1))
    old, new = _no_states(beam_size, size), _no_states(beam_size, size)
    old.time[0, graph.root] = 0
    old.missing[0] = np.bincount(pairs[pairs[:, 0] != graph.root, 1], minlength=size)
    kinds = (np.int64, np.int64, np.int64, float, float, float, np.int64)
    room = _CHOICES_PER_STATE * beam_size + 4 * size
    choices = Extensions(*(np.zeros(room, kind) for kind in kinds))
    history, states = [], 1
    for due_now in np.sort(forecast.due)[1:].tolist():
        count, work = list_choices(graph, ties.following, forecast, old, states, due_now, choices)
        if not count:
            return None
        taken = np.argsort(choices.score[:count], kind="stable")[: 10 * beam_size]
        taken = taken[np.sort(np.unique(choices.mark[taken], return_index=True)[1])[:beam_size]]
        history.append(np.array([field[taken] for field in choices[:3]], np.int32))
        take_choices(pairs, start, old, choices, taken, new)
        old, new, states = new, old, len(taken)
        yield Turn(work + _WORK_PER_CHOICE * count + _WORK_PER_STEP)
    best = int(old.spent[:states].argmin())
    found = _Found(old.spent[best], old.now[best], np.full(size, -1))
    for step in reversed(history):
        best, vertex, parent = step[:, best]
        found.tree[vertex] = parent
    return found


def _no_states(count: int, size: int) -> BeamStates:
    tables = np.full((count, size), -1.0), np.zeros((count, size), np.int16)
    (now, spent), mark = np.zeros((2, count)), np.zeros(count, np.int64)
    return BeamStates(tables[0], tables[1], now, spent, mark, np.full(count, -1))


BEAM = Unit(
    "beam", "trees", _beam_trees, lambda state: too_wide(state, state.settings.beam.most_width)
)
