"""Raise the bound of the span relaxation by rounds of ascent and separation."""

import itertools
import math
from collections.abc import Generator, Iterator

import numpy as np

from pcarb.graphs.graph import Graph, subgraph
from pcarb.methods.parallel.work_split import WorkSplit
from pcarb.methods.waiting.bounds.spans.columns import build_columns, level_grid
from pcarb.methods.waiting.bounds.spans.relaxation import SpanRelaxation
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.unit import Search, Turn, Unit, too_wide

# A typical span is at most this many units, so that the cycle search is exact in single floats.
_FINEST = 1000
_SET_ROUNDS, _HINT_ROUNDS = 4, 5
_MUCH_BETTER = 0.7


def _span_bound(state: WaitingState) -> Search:
    best, settled = 0.0, False
    while not settled:
        best, settled = yield from _rounds(state, best)
    return "its bound has stopped rising"


def _rounds(state: WaitingState, best: float) -> Generator[Turn, None, tuple[float, bool]]:
    """Until the bound stalls (True), or a far better tree calls for finer levels (False)."""
    run, settings, start = state.run, state.settings.spans, state.run.objective
    possible = state.possible.mask()
    relaxation, unit, typical = start_relaxation(state, subgraph(state.graph, possible))
    excess = typical - relaxation.bound / state.graph.size
    temperature, done, bounds = settings.first_temperature, 0.0, []
    separate, split = _RowSeparator(state, relaxation, typical), WorkSplit(settings.most_workers)
    for number in itertools.count():
        for _ in range(settings.ascents):
            relaxation.ascend(temperature * excess, settings.sweeps)
            best = max(best, relaxation.bound * unit)
        run.prove(min(best, run.objective))
        if split.copies > 1:
            split.broadcast = relaxation.solution()
        suited = state.width <= settings.narrow_width and number < settings.warming_rounds
        yield Turn(
            relaxation.work - done, best, least_share=settings.least_share * suited, split=split
        )
        if not split.is_first:
            yield from _separate_for_first_worker(separate, split)
        bounds.append(best)
        if run.objective < _MUCH_BETTER * start:
            return best, False
        gain = best - bounds[-settings.patience] if number >= settings.patience else math.inf
        if gain < settings.least_progress * (run.objective - best):
            if temperature == settings.last_temperature:
                break
            temperature *= 0.8
        if number % _HINT_ROUNDS == _HINT_ROUNDS - 1:
            state.hints.append(relaxation.likeliest_parents())
            state.possible.learn(unit * relaxation.least_costs(), possible)
        done = relaxation.work
        temperature = max(settings.last_temperature, temperature * settings.cooling)
        relaxation.drop_idle_rows()
        if not split.results:
            separate()
        while split.results:
            relaxation.add_rows(split.results.pop())
    return best, True


class _RowSeparator:
    """Adds rows of the next kind at each call. Sets are sought less often while few are found."""

    def __init__(self, state: WaitingState, relaxation: SpanRelaxation, typical: float) -> None:
        self.run, self.relaxation, self.pause, self.due = state.run, relaxation, 1, 0
        caps = state.settings.spans.caps
        self.caps = itertools.cycle([max(2, int(cap * typical)) if cap else 1 for cap in caps])

    def __call__(self) -> None:
        self.run.cuts += self.relaxation.add_cycles(next(self.caps))
        self.due -= 1
        if self.due <= 0:
            found, size = self.relaxation.add_sets(), self.run.graph.size
            self.due = self.pause = 1 if found > size / 20 else min(2 * self.pause, _SET_ROUNDS)
            self.run.cuts += found


def _separate_for_first_worker(separate: _RowSeparator, split: WorkSplit) -> Iterator[Turn]:
    """Find rows against the first worker's latest solution. Any row is valid, however late."""
    relaxation = separate.relaxation
    while True:
        done = relaxation.work
        relaxation.start_from(*(split.broadcast or relaxation.solution()))
        separate()
        split.results.append(relaxation.copy_of_rows())
        yield Turn(relaxation.work - done, split=split)


def start_relaxation(state: WaitingState, graph: Graph) -> tuple[SpanRelaxation, float, float]:
    """Also returns its unit of cost, and a typical span in that unit."""
    run, settings = state.run, state.settings.spans
    assert run.solution
    exact = run.whole_costs and state.typical_span <= _FINEST
    unit = 1.0 if exact else 2.0 ** np.floor(np.log2(2 * state.typical_span / _FINEST))
    # Rounding costs down can only lower the optimum.
    graph = graph._replace(cost=np.floor(np.minimum(graph.cost, run.objective) / unit))
    typical, time = state.typical_span / unit, np.array(run.solution.entry_time) / unit
    cheapest = graph.cost[np.minimum(graph.start[:-1], len(graph.cost) - 1)]
    spans = time - time[list(run.solution.parent)]
    finer = min(max(settings.finer_below / graph.size, 1), 5)
    reach, own = settings.longest_in_spans, state.local_spans() / unit
    while True:
        longest = np.maximum(cheapest + reach * own, spans + reach * own / 2)
        grid = level_grid(
            longest.max(), typical / settings.levels_per_span / finer, settings.level_growth / finer
        )
        columns = build_columns(
            graph, grid, longest, settings.most_columns if reach > 1 / 8 else 2**62
        )
        if columns:
            return SpanRelaxation(graph, state.order, columns, state.random), unit, typical
        reach *= 0.8


SPANS = Unit(
    "spans",
    "bounds",
    _span_bound,
    lambda state: too_wide(state, state.settings.spans.most_width),
    levels=("ip",),
)
