"""Greedy trees, in time and memory that follow the arcs."""

import numpy as np

from pcarb.graphs.timed_tree import timed_tree
from pcarb.kernels.jit import Ints
from pcarb.methods.waiting.shared import Shared
from pcarb.methods.waiting.trees.polish import polish
from pcarb.methods.waiting.unit import Turn, Unit, Work

_FRUITLESS_TRIES = 12
_TRIES_FOR_A_FIRST_TREE = 200


def first_tree(shared: Shared) -> None:
    if (tree := timed_tree(shared.graph, shared.graph.cost)) is not None:
        shared.run.offer(tree)


def follow_hint(shared: Shared) -> Ints | None:
    return leaning_towards(shared, shared.hints.pop())


def leaning_towards(shared: Shared, parent: Ints, discount: float = 1.0) -> Ints | None:
    """A greedy tree for which these parents are cheaper by this share."""
    graph = shared.graph
    return timed_tree(graph, graph.cost * (1 - discount * (parent[graph.head] == graph.tail)))


def _greedy_trees(shared: Shared) -> Work:
    """Polish the best tree, then try greedy trees that lean towards it, while that pays."""
    run, graph, fruitless = shared.run, shared.graph, 0
    for _ in range(_TRIES_FOR_A_FIRST_TREE):
        if run.solution is None:
            noise = shared.random.random(len(graph.cost))
            tree = follow_hint(shared) if shared.hints else timed_tree(graph, noise)
            if tree is not None:
                run.offer(tree)
            yield Turn(2e6 + 500 * len(graph.cost))
    while run.solution and fruitless < (1 if shared.small else _FRUITLESS_TRIES):
        before, best = run.objective, np.array(run.solution.parent)
        yield from polish(shared, best)
        if not shared.small and shared.hints and (tree := follow_hint(shared)) is not None:
            yield from polish(shared, tree)
        elif run.objective == before:
            tree = leaning_towards(shared, best, shared.random.uniform(0.3, 1))
            if tree is not None:
                yield from polish(shared, tree)
        fruitless = 0 if run.objective < before else fruitless + 1
    return "it found no better tree"


GREEDY = Unit("greedy", "trees", _greedy_trees, needs_tree=False)
