"""Make a tree fit an instance that has changed since it was found."""

from collections.abc import Sequence

import numpy as np

from pcarb.graphs.graph import build_graph, dearest_tree_cost
from pcarb.problem.errors import CheckError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import PCMCA_WT, Solution
from pcarb.problem.spanning import SpanningForm, before_sources
from pcarb.run import best_timed, evaluate


def as_solution(instance: Instance, problem: str, parent: Sequence[int]) -> Solution:
    """With its best times. Raises `CheckError` if it does not fit."""
    form, timed = SpanningForm(instance, problem), problem == PCMCA_WT
    if not instance.is_spanning:
        evaluate(instance, parent, None)  # so that a fault is told in the user's terms
        if timed and before_sources(instance):
            raise CheckError("a vertex must precede a source, which feeds from time 0")
    if (solution := best_timed(form.instance, form.spanning_tree(parent), timed)) is None:
        raise CheckError("no entry times keep its precedences")
    return form.restore(solution)


def repaired_tree(
    instance: Instance, problem: str, parent: Sequence[int]
) -> tuple[int, ...] | None:
    """The tree itself if it fits, and else one that keeps most of its links, if one is found."""
    try:
        return as_solution(instance, problem, parent).parent
    except CheckError:
        from pcarb.graphs.greedy.with_times import (
            tree_with_times,  # most solves never need these kernels
        )

    form = SpanningForm(instance, problem)
    graph, above = build_graph(form.instance), np.array(form.spanning_tree(parent))
    kept, turned = above[graph.head] == graph.tail, above[graph.tail] == graph.head
    # The old arcs come first, and then those that only turn an old one round.
    large = 1 + dearest_tree_cost(graph)
    priority = np.where(kept, 0, graph.cost + large * (2 - turned))
    tree = tree_with_times(graph, priority, problem == PCMCA_WT)
    return None if tree is None else form.users_parents(tree.tolist())
