"""Search under rising budgets. Each budget that holds no better tree is a bound."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from pcarb.graphs.graph import Graph, subgraph
from pcarb.methods.pcmca.ascent import Ascent
from pcarb.methods.waiting.bounds.forbidding.frames import ARC, FRAME, VERTEX, Pairs, Stack
from pcarb.methods.waiting.bounds.forbidding.nodes import FRESH, PAUSED, TREE, explore
from pcarb.methods.waiting.settings import FORBIDDING
from pcarb.methods.waiting.unit import Shared, Step

_SLICE_WORK = 20_000_000


def forbidding_bound(shared: Shared) -> Iterator[Step]:
    run = shared.run
    if run.graph.size > FORBIDDING.most_vertices or run.solution is None:
        return
    if shared.is_ordered(FORBIDDING.least_width_share):
        return
    ascent = Ascent(run)
    ends = run.timing_pairs[run.timing_pairs[:, 0] != run.graph.root]
    touching = np.argsort(ends.ravel(), kind="stable")
    pairs = Pairs(
        ends, ends.ravel()[touching].searchsorted(np.arange(run.graph.size + 1)), touching
    )
    bound, rise, last_work = ascent.bound, (run.objective - ascent.bound) / 16, 0.0
    while not run.closed:
        # A search that would end close to the last one might as well be the last.
        budget = run.cutoff if bound + 1.3 * rise > run.cutoff else bound + rise
        graph = subgraph(run.graph, ascent.reduced <= budget - ascent.bound)
        work = yield from _search(shared, graph, pairs, budget, bound)
        if work is None:
            return
        bound = math.floor(budget) + 1 if run.whole_costs else budget
        run.prove(bound if budget < run.cutoff else run.objective)
        yield Step(1e6, bound)
        growth = math.log(max(work / max(last_work, _SLICE_WORK / 10), 1.01))
        rise *= min(max(math.log(FORBIDDING.growth) / growth, 0.5), 1.5 if last_work else 1)
        last_work = work


def _search(
    shared: Shared, graph: Graph, pairs: Pairs, budget: float, bound: float
) -> Generator[Step, None, float | None]:
    """Returns the work that it took, or None if the stack was too small."""
    run, size = shared.run, graph.size
    stack, depth, total = _first_stack(graph, pairs), 0, 0.0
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
        yield Step(_SLICE_WORK - left, bound)
    return total


def _first_stack(graph: Graph, pairs: Pairs) -> Stack:
    depths, size, room = FORBIDDING.most_depth, graph.size, len(graph.cost) + 1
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
