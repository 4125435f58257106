"""Search under rising budgets. Each budget that holds no better tree is a bound."""

import math
from collections.abc import Generator

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.methods.waiting.bounds.forbidding.frames import ARC, FRAME, VERTEX, Pairs, Stack
from pcarb.methods.waiting.bounds.forbidding.nodes import FRESH, PAUSED, TREE, explore
from pcarb.methods.waiting.shared import Shared
from pcarb.methods.waiting.unit import Turn, Unit, Work, first_ascent, too_large

_SLICE_WORK = 20_000_000


def _forbidding_bound(shared: Shared) -> Work:
    run, settings = shared.run, shared.settings.forbidding
    yield from first_ascent(shared)
    ends = run.timing_pairs[run.timing_pairs[:, 0] != run.graph.root]
    touching = np.argsort(ends.ravel(), kind="stable")
    pairs = Pairs(
        ends, ends.ravel()[touching].searchsorted(np.arange(run.graph.size + 1)), touching
    )
    bound = shared.ascent.bound
    rise, last_work = (run.objective - bound) / 16, 0.0
    while not run.closed:
        # A search that would end close to the last one might as well be the last.
        budget = run.cutoff if bound + 1.3 * rise > run.cutoff else bound + rise
        work = yield from _search(shared, shared.possible.graph(budget), pairs, budget, bound)
        if work is None:
            return f"its search went deeper than its stack of {settings.most_depth}"
        bound = math.floor(budget) + 1 if run.whole_costs else budget
        run.prove(bound if budget < run.cutoff else run.objective)
        yield Turn(1e6, bound)
        growth = math.log(max(work / max(last_work, _SLICE_WORK / 10), 1.01))
        rise *= min(max(math.log(settings.growth) / growth, 0.5), 1.5 if last_work else 1)
        last_work = work
    return "the gap is closed"


def _search(
    shared: Shared, graph: Graph, pairs: Pairs, budget: float, bound: float
) -> Generator[Turn, None, float | None]:
    """Returns the work that it took, or None if the stack was too small."""
    run, size = shared.run, graph.size
    stack, depth, total = _first_stack(graph, pairs, shared.settings.forbidding.most_depth), 0, 0.0
    noise = min(1e-12 * run.objective, 0.01 / size)
    while depth >= 0:
        status, depth, nodes, left = explore(
            graph, pairs, stack, depth, min(budget, run.cutoff), noise, _SLICE_WORK
        )
        run.nodes, total = run.nodes + nodes, total + _SLICE_WORK - left
        if status == TREE:
            run.offer(stack.vertices["parent"][(depth + 1) * size : (depth + 2) * size])
        elif status != PAUSED and depth >= 0:
            return None
        yield Turn(_SLICE_WORK - left, bound)
    return total


def _first_stack(graph: Graph, pairs: Pairs, depths: int) -> Stack:
    size, room = graph.size, len(graph.cost) + 1
    stack = Stack(
        np.zeros(depths, FRAME),
        np.zeros(depths * size, VERTEX),
        np.empty(depths * room, ARC),
        np.zeros(depths * len(pairs.ends), np.int64),
    )
    stack.frames["branch"][0] = FRESH
    vertices, arcs = stack.vertices[:size], stack.arcs[: len(graph.cost)]
    vertices["first"], vertices["end"] = graph.start[:-1], graph.start[1:]
    vertices["parent"] = vertices["child"] = -1
    arcs["cost"] = arcs["reduced"] = graph.cost
    arcs["tail"], arcs["head"] = graph.tail, graph.head
    return stack


def _obstacle(shared: Shared) -> str | None:
    settings = shared.settings.forbidding
    narrow = f"the width is at most {settings.least_width:.0%}"
    return too_large(shared, settings.most_vertices) or (
        narrow if shared.width <= settings.least_width else None
    )


FORBIDDING = Unit("forbidding", "bounds", _forbidding_bound, _obstacle, levels=("ip",))
