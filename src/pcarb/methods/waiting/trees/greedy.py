"""Greedy trees, in time and memory that follow the arcs."""

import math

import numpy as np

from pcarb.graphs.forced_conflict import forced_conflict
from pcarb.graphs.greedy.in_order import tree_in_order
from pcarb.graphs.greedy.with_times import tree_with_times
from pcarb.graphs.potentials import distances
from pcarb.kernels.jit import Ints
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.trees.polish import polish
from pcarb.methods.waiting.unit import Search, Turn, Unit

_TRIES_FOR_A_FIRST_TREE = 200


def first_tree(state: WaitingState) -> None:
    graph = state.graph
    tree, cost = tree_in_order(graph, graph.cost, True)
    if cost < math.inf:
        state.run.offer(tree)
    elif forced_conflict(graph):
        state.run.prove(math.inf)
    elif (tied := tree_with_times(graph, graph.cost)) is not None:
        state.run.offer(tied)


def follow_hint(state: WaitingState) -> Ints | None:
    return leaning_towards(state, state.hints.pop())


def leaning_towards(state: WaitingState, parent: Ints) -> Ints | None:
    """A greedy tree for which these parents are free."""
    graph = state.graph
    return tree_with_times(graph, graph.cost * (parent[graph.head] != graph.tail))


def _greedy_trees(state: WaitingState) -> Search:
    """Find a first tree if there is none yet, and two good starts for the other searches."""
    run, graph = state.run, state.graph
    for _ in range(_TRIES_FOR_A_FIRST_TREE):
        if run.solution is None:
            noise = state.random.random(len(graph.cost))
            tree = follow_hint(state) if state.hints else tree_with_times(graph, noise)
            if tree is not None:
                run.offer(tree)
            yield Turn(2e6 + 500 * len(graph.cost))
    if run.solution is None:
        return "it found no tree"
    yield from polish(state, np.array(run.solution.parent), rounds=1)
    # Where R follows the distance from the root, the shortest paths need no waits.
    distance = distances(graph)
    detour = np.maximum(distance[graph.tail] + graph.cost - distance[graph.head], 0)
    if (tree := tree_with_times(graph, detour)) is not None:
        yield from polish(state, tree, rounds=1)
    return "it has grown its trees"


GREEDY = Unit("greedy", "trees", _greedy_trees, needs_tree=False)
