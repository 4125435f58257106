"""Greedy trees, in time and memory that follow the arcs."""

import numpy as np

from pcarb.graphs.potentials import distances
from pcarb.graphs.timed_tree import timed_tree
from pcarb.kernels.jit import Ints
from pcarb.methods.waiting.shared import Shared
from pcarb.methods.waiting.trees.polish import polish
from pcarb.methods.waiting.unit import Turn, Unit, Work

_TRIES_FOR_A_FIRST_TREE = 200


def first_tree(shared: Shared) -> None:
    if (tree := timed_tree(shared.graph, shared.graph.cost)) is not None:
        shared.run.offer(tree)


def follow_hint(shared: Shared) -> Ints | None:
    return leaning_towards(shared, shared.hints.pop())


def leaning_towards(shared: Shared, parent: Ints) -> Ints | None:
    """A greedy tree for which these parents are free."""
    graph = shared.graph
    return timed_tree(graph, graph.cost * (parent[graph.head] != graph.tail))


def _greedy_trees(shared: Shared) -> Work:
    """Find a first tree if there is none yet, and two good starts for the other searches."""
    run, graph = shared.run, shared.graph
    for _ in range(_TRIES_FOR_A_FIRST_TREE):
        if run.solution is None:
            noise = shared.random.random(len(graph.cost))
            tree = follow_hint(shared) if shared.hints else timed_tree(graph, noise)
            if tree is not None:
                run.offer(tree)
            yield Turn(2e6 + 500 * len(graph.cost))
    if run.solution is None:
        return "it found no tree"
    yield from polish(shared, np.array(run.solution.parent), rounds=1)
    # Where R follows the distance from the root, the shortest paths need no waits.
    distance = distances(graph)
    detour = np.maximum(distance[graph.tail] + graph.cost - distance[graph.head], 0)
    if (tree := timed_tree(graph, detour)) is not None:
        yield from polish(shared, tree, rounds=1)
    return "it has grown its trees"


GREEDY = Unit("greedy", "trees", _greedy_trees, needs_tree=False)
