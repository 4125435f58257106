"""The units that find trees."""

import math

import numpy as np

from pcarb.methods.waiting.trees.annealing.episodes import (
    anneal_hints,
    anneal_stretches,
    anneal_whole,
)
from pcarb.methods.waiting.trees.beam.unit import beam_trees
from pcarb.methods.waiting.trees.greedy import greedy_tree, greedy_trees
from pcarb.methods.waiting.unit import Shared, Unit


def first_tree(shared: Shared) -> None:
    """A bound at once, and a tree too if the instance has one that follows its precedences."""
    graph = shared.graph
    shared.run.prove(math.fsum(graph.cost[np.delete(graph.start[:-1], graph.root)].tolist()))
    if (tree := greedy_tree(shared, graph.cost)) is not None:
        shared.run.offer(tree)


TREE_UNITS: dict[str, Unit] = {
    "greedy": greedy_trees,
    "beam": beam_trees,
    "stretches": anneal_stretches,
    "annealing": anneal_whole,
    "hints": anneal_hints,
}
