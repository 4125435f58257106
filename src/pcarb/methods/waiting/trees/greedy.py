"""Greedy trees, in time and memory that follow the arcs."""

import math
from collections.abc import Iterator

import numpy as np

from pcarb.graphs.ordered_tree import ordered_tree
from pcarb.kernels.jit import Floats, Ints
from pcarb.methods.waiting.trees.polish import polish
from pcarb.methods.waiting.unit import Shared, Step

_FRUITLESS_TRIES = 12


def greedy_trees(shared: Shared) -> Iterator[Step]:
    """Polish the best tree, then try greedy trees that lean towards it, while that pays."""
    run, graph, fruitless = shared.run, shared.graph, 0
    while run.solution and fruitless < (1 if shared.small else _FRUITLESS_TRIES):
        before = run.objective
        yield from polish(shared, np.array(run.solution.parent))
        if not shared.small and shared.hints and (tree := follow_hint(shared)) is not None:
            yield from polish(shared, tree)
        elif run.objective == before:
            kept = np.array(run.solution.parent)[graph.head] == graph.tail
            tree = greedy_tree(shared, graph.cost * (1 - kept * shared.random.uniform(0.3, 1)))
            if tree is None:
                return
            yield from polish(shared, tree)
        fruitless = 0 if run.objective < before else fruitless + 1


def greedy_tree(shared: Shared, priority: Floats) -> Ints | None:
    tree, cost = ordered_tree(shared.graph, priority, True)
    return tree if cost < math.inf else None


def follow_hint(shared: Shared) -> Ints | None:
    """A greedy tree for which the arcs of the latest hint are free."""
    graph, hint = shared.graph, shared.hints.pop()
    return greedy_tree(shared, graph.cost * (hint[graph.head] != graph.tail))
