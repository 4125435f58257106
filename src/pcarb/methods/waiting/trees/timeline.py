"""Episodes of annealing the entry times. One move can change dozens of parents."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from pcarb.local_search.entry_times.moves import anneal_line, new_scratch
from pcarb.local_search.entry_times.state import MoveRules, Timeline, line_of, rules_for
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.trees.polish import polish
from pcarb.methods.waiting.unit import Search, Turn, Unit, too_wide
from pcarb.problem.solution import Solution

_SHORTEST_STAGE, _LEAST_STAGES = 1e7, 12
_WORK_PER_ARC, _WORK_PER_VERTEX = 30, 5000


def anneal_times(
    state: WaitingState, start: Solution, temperature: float, work: float
) -> Iterator[Turn]:
    """Offers the best tree that it sees once it has cooled a little."""
    graph = state.graph
    size = state.graph.size
    last_temperature = state.settings.timeline.last_temperature
    yield Turn(_WORK_PER_ARC * len(graph.cost) + _WORK_PER_VERTEX * size)
    if (line := line_of(start, state.ties)) is None:
        return
    rules, best, least = _rules(state, line), line.parent.copy(), math.inf
    scratch = new_scratch(size)
    stages = max(_LEAST_STAGES, int(work / _SHORTEST_STAGE))
    # The last two stages are a descent, to the bottom of wherever the cooling ended.
    temperatures = [
        *np.geomspace(temperature, last_temperature, stages - 2),
        last_temperature / 3,
        last_temperature / 10,
    ]
    for stage, temperature in enumerate(temperatures):
        scratch.random[0], seen = state.seed(), best.copy()
        spent, cost = anneal_line(
            rules, line, scratch, temperature * rules.scale, work / stages, seen
        )
        if stage > stages / 4 and cost < least:
            best, least = seen, cost
        yield Turn(spent)
    yield from polish(state, best)


def _rules(state: WaitingState, line: Timeline) -> MoveRules:
    scale, reach = state.local_spans(), state.settings.timeline.reach
    return rules_for(state.graph, state.ties, line, scale, reach, 1e-9 * state.typical_span)


def _anneal_best(state: WaitingState) -> Search:
    run, settings, fruitless = state.run, state.settings.timeline, 0
    effort, temperatures = settings.first_work_per_vertex, itertools.cycle(settings.temperatures)
    while fruitless < state.settings.patience:
        assert run.solution
        before = run.objective
        yield from anneal_times(state, run.solution, next(temperatures), effort * state.graph.size)
        effort = min(effort * settings.growth, settings.full_work_per_vertex)
        full = effort == settings.full_work_per_vertex
        fruitless = 0 if run.objective < before else fruitless + full
    return "it found no better tree"


def _skip_reason(state: WaitingState) -> str | None:
    settings = state.settings.timeline
    if state.graph.size < settings.least_vertices:
        return f"there are fewer than {settings.least_vertices} vertices"
    return too_wide(state, settings.most_width)


TIMELINE = Unit("timeline", "trees", _anneal_best, _skip_reason, is_random=True)
