"""Search under rising budgets. Each budget that holds no better tree is a bound."""

import math
from collections.abc import Generator

import numpy as np

from pcarb.graphs.graph import Graph, in_r, subgraph, without_precedences
from pcarb.kernels.jit import Ints
from pcarb.methods.parallel.work_split import OpenNodes
from pcarb.methods.pcmca.ascent import cheapest_tree
from pcarb.methods.reduction.network import ReducedNetwork
from pcarb.methods.waiting.bounds.forbidding.branches import lift_out, put_in
from pcarb.methods.waiting.bounds.forbidding.frames import (
    ARC,
    FRAME,
    VERTEX,
    PairLists,
    SearchStack,
)
from pcarb.methods.waiting.bounds.forbidding.nodes import FRESH, PAUSED, TREE, explore
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.unit import Search, Turn, Unit, first_ascent

_SLICE_WORK, _WORK_PER_BUDGET, _WORK_PER_ARC = 20_000_000, 1e6, 300
_MOST_SPARE_BRANCHES = 3


def _forbidding_bound(state: WaitingState) -> Search:
    run, graph, settings = state.run, state.graph, state.settings.forbidding
    yield from first_ascent(state)
    # With these arcs the graph has a tree under any budget, as a reduced network needs.
    spanning = np.delete(cheapest_tree(without_precedences(graph)), graph.root)
    bound, last_work = state.ascent.bound, 0.0
    rise = min((run.objective - bound) / 16, settings.first_rise_in_spans * state.typical_span)
    while not run.closed:
        # A search that would end close to the last one might as well be the last.
        budget = run.cutoff if bound + 1.3 * rise > run.cutoff else bound + rise
        possible = state.possible.mask(budget)
        possible[spanning] = True
        network = ReducedNetwork(subgraph(graph, possible), True, cheapest_tree)
        if network.size > settings.most_vertices:
            return f"its reduced network has grown beyond {settings.most_vertices:,} vertices"
        work = yield from _search(state, network, budget, bound)
        if work is None:
            return f"its search went deeper than its stack of {settings.most_depth}"
        bound = math.floor(budget) + 1 if run.whole_costs else budget
        run.prove(bound if budget < run.cutoff else run.objective)
        yield Turn(_WORK_PER_BUDGET + _WORK_PER_ARC * np.count_nonzero(possible), bound)
        growth = math.log(max(work / max(last_work, _SLICE_WORK / 10), 1.01))
        rise *= min(max(math.log(settings.growth) / growth, 0.5), 1.5 if last_work else 1)
        last_work = work
    return "the gap is closed"


def _search(
    state: WaitingState, network: ReducedNetwork, budget: float, bound: float
) -> Generator[Turn, None, float | None]:
    """Returns the work that it took, or None if the stack was too small."""
    run, size, (graph, numbers) = state.run, network.size, network.as_graph()
    ends = network.position[run.timing_pairs[run.timing_pairs[:, 0] != run.graph.root]]
    touching = np.argsort(ends.ravel(), kind="stable")
    pairs = PairLists(ends, ends.ravel()[touching].searchsorted(np.arange(size + 1)), touching)
    stack = _first_stack(graph, numbers, pairs, state.settings.forbidding.most_depth)
    branches = OpenNodes(lift_out(stack, 0, bound))
    depth, total, noise = 0, 0.0, min(1e-12 * run.objective, 0.01 / size)
    while branches.bound < math.inf or not branches.is_first:
        if branches.current is None:
            if not (branch := branches.take()):
                yield Turn(0, bound, idle=True, split=branches)
                continue
            put_in(stack, branch)
            depth = 0
        left_for_network = min(budget, run.cutoff) - network.fixed_cost
        status, depth, nodes, left = explore(
            graph, network.links.length, pairs, stack, depth, left_for_network, noise, _SLICE_WORK
        )
        run.nodes, total = run.nodes + nodes, total + (_SLICE_WORK - left) * branches.copies
        if status == TREE:
            chosen = stack.vertices["chosen"].reshape(-1, size)[depth + 1]
            taken = stack.arcs["number"].reshape(len(stack.frames), -1)[depth + 1, chosen]
            run.offer(network.whole_tree(taken))
        elif status != PAUSED and depth >= 0:
            return None
        if depth < 0:
            branches.current = None
        while depth > 0 and len(branches.waiting) < min(run.threads - 1, _MOST_SPARE_BRANCHES):
            branches.add(lift_out(stack, depth, bound))
            depth -= 1
        yield Turn(_SLICE_WORK - left, bound, split=branches)
    return total


def _first_stack(graph: Graph, numbers: Ints, pairs: PairLists, depths: int) -> SearchStack:
    size, room = graph.size, len(graph.cost) + 1
    stack = SearchStack(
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
    arcs["tail"], arcs["head"], arcs["number"] = graph.tail, graph.head, numbers
    return stack


def _skip_reason(state: WaitingState) -> str | None:
    settings = state.settings.forbidding
    if np.count_nonzero(in_r(state.graph)) > settings.most_vertices_in_r:
        return f"R has more than {settings.most_vertices_in_r} vertices"
    if state.graph.size > settings.most_vertices_to_reduce:
        return f"there are more than {settings.most_vertices_to_reduce:,} vertices"
    narrow = state.small and state.width <= settings.least_width
    return f"the width is at most {settings.least_width:.0%}" if narrow else None


FORBIDDING = Unit("forbidding", "bounds", _forbidding_bound, _skip_reason, levels=("ip",))
