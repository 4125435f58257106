"""Two exact improvements of a tree, in time and memory that follow the arcs."""

import math
from collections.abc import Iterator

import numpy as np

from pcarb.graphs.graph import in_r, parents, subgraph, without_precedences
from pcarb.kernels.jit import Ints
from pcarb.methods.pcmca.ascent import cheapest_tree
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.unit import Turn
from pcarb.problem.solution import Solution
from pcarb.run import evaluate


def polish(state: WaitingState, tree: Ints, rounds: float = math.inf) -> Iterator[Turn]:
    """Offer the tree, and its improvements for as long as there are any."""
    run, graph = state.run, state.graph
    work = 2e5 + 15 * len(graph.after) + 10 * len(graph.cost) + 3000 * graph.size
    best = evaluate(run.instance, tree, run.binding_pairs)
    while best:
        if best.objective < run.objective:
            run.offer(best.parent)
        start, rounds = best, rounds - 1
        if rounds < 0:
            return
        for improve in (_youngest_parents, _cheapest_branches):
            yield Turn(work)
            tree = improve(state, best)
            if tuple(tree.tolist()) != best.parent:
                solution = evaluate(run.instance, tree, run.binding_pairs)
                best = solution if solution and solution.objective < best.objective else best
        if best is start:
            return


def _youngest_parents(state: WaitingState, solution: Solution) -> Ints:
    """With the times held still, the best parent is the last that is early enough."""
    graph, time, parent = state.graph, np.array(solution.entry_time), np.array(solution.parent)
    span = time[graph.head] - time[graph.tail]
    # A span of 0 could close a cycle, or put a vertex below its successor.
    better = (span >= graph.cost) & (span > 0) & (span < (time - time[parent])[graph.head])
    arcs = np.flatnonzero(better)
    arcs = arcs[np.argsort(-span[arcs], kind="stable")]
    parent[graph.head[arcs]] = graph.tail[arcs]
    return parent


def _cheapest_branches(state: WaitingState, solution: Solution) -> Ints:
    """Branches without a vertex of R never wait, so Edmonds' algorithm finds the best ones."""
    graph, above = state.graph, solution.parent
    timed = np.zeros(graph.size, bool)
    for vertex in np.flatnonzero(in_r(graph)).tolist():
        while vertex >= 0 and not timed[vertex]:
            timed[vertex], vertex = True, above[vertex]
    parent = np.array(above)
    if timed.all():
        return parent
    free = subgraph(
        without_precedences(graph), ~timed[graph.head] | (parent[graph.head] == graph.tail)
    )
    arcs = cheapest_tree(free)
    return parents(free, arcs[arcs >= 0])
