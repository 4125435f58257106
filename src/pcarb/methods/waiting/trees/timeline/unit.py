"""Episodes of annealing the entry times. One move can change dozens of parents."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from pcarb.graphs.graph import subgraph
from pcarb.methods.waiting.shared import Shared
from pcarb.methods.waiting.trees.polish import polish
from pcarb.methods.waiting.trees.timeline.moves import Scratch, walk
from pcarb.methods.waiting.trees.timeline.state import Line, Rules, line_of, lists
from pcarb.methods.waiting.unit import Turn, Unit, Work, too_wide
from pcarb.problem.solution import Solution

_SHORTEST_STAGE, _LEAST_STAGES = 1e7, 12
_WORK_PER_ARC, _WORK_PER_VERTEX = 30, 5000


def anneal_times(shared: Shared, start: Solution, heat: float, work: float) -> Iterator[Turn]:
    """Offers the best tree that it sees once it has cooled a little."""
    graph, size, last_heat = shared.graph, shared.graph.size, shared.settings.timeline.last_heat
    yield Turn(_WORK_PER_ARC * len(graph.cost) + _WORK_PER_VERTEX * size)
    if (line := line_of(start, shared.ties)) is None:
        return
    rules, best, least = _rules(shared, line), line.parent.copy(), math.inf
    changes = np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size)
    scratch = Scratch(*changes, np.zeros(1, np.int64), np.zeros(1, np.int64))
    stages = max(_LEAST_STAGES, int(work / _SHORTEST_STAGE))
    # The last two stages are a descent, to the bottom of wherever the cooling ended.
    heats = [*np.geomspace(heat, last_heat, stages - 2), last_heat / 3, last_heat / 10]
    for stage, heat in enumerate(heats):
        scratch.random[0], seen = shared.seed(), best.copy()
        spent, cost = walk(rules, line, scratch, heat * rules.scale, work / stages, seen)
        if stage > stages / 4 and cost < least:
            best, least = seen, cost
        yield Turn(spent)
    yield from polish(shared, best)


def _rules(shared: Shared, line: Line) -> Rules:
    graph, size, ties, scale = shared.graph, shared.graph.size, shared.ties, shared.local_spans()
    cheapest = graph.cost[np.minimum(graph.start[:-1], len(graph.cost) - 1)]
    longest = np.maximum(cheapest + shared.settings.timeline.reach * scale, line.span + scale)
    # The vertices of a tie are in no order, so none may be another's parent.
    apart = ties.lead[graph.tail] != ties.lead[graph.head]
    own = line.parent[graph.head] == graph.tail
    graph = subgraph(graph, own | (apart & (graph.cost <= longest[graph.head])))
    by_cost = np.argsort(graph.cost, kind="stable")
    before, after = ties.pairs.T
    return Rules(
        graph,
        lists(graph.tail[by_cost], by_cost, size),
        lists(after, before, size),
        lists(before, after, size),
        ties.lead,
        scale,
        1e-9 * shared.typical_span,
    )


def _anneal_best(shared: Shared) -> Work:
    run, settings, fruitless = shared.run, shared.settings.timeline, 0
    effort, heats = settings.first_work_per_vertex, itertools.cycle(settings.heats)
    while fruitless < shared.settings.patience:
        assert run.solution
        before = run.objective
        yield from anneal_times(shared, run.solution, next(heats), effort * shared.graph.size)
        effort = min(effort * settings.growth, settings.full_work_per_vertex)
        full = effort == settings.full_work_per_vertex
        fruitless = 0 if run.objective < before else fruitless + full
    return "it found no better tree"


def _obstacle(shared: Shared) -> str | None:
    settings = shared.settings.timeline
    if shared.graph.size < settings.least_vertices:
        return f"there are fewer than {settings.least_vertices} vertices"
    return too_wide(shared, settings.most_width)


TIMELINE = Unit("timeline", "trees", _anneal_best, _obstacle, is_random=True)
