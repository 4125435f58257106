"""Anneal a Steiner tree in episodes that grow longer, each from the run's best tree."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from pcarb.graphs.graph import parents
from pcarb.kernels.jit import Ints
from pcarb.methods.steiner.forest import TOP, UNUSED, empty_forest
from pcarb.methods.steiner.moves import MOST_CUTS, anneal, set_tree
from pcarb.methods.steiner.optional import SteinerGraph
from pcarb.run import Run

# As shares of what the tree costs for each required vertex.
_HOT, _COLD = 0.05, 0.002
_STAGES, _FIRST_MOVES_PER_VERTEX, _MOST_MOVES_AT_ONCE = 20, 3, 2000
_WORK_PER_LOOK = 12


def path_exchanges(run: Run, steiner: SteinerGraph, seed: Callable[[], int]) -> Iterator[float]:
    """Pauses now and then with the work done since. The run must have a tree."""
    graph = steiner.graph
    # Each part's path and turn may change all vertices, and so may each of two prunings, twice.
    forest = empty_forest(graph, (MOST_CUTS + 8) * (graph.size + 1))
    for episode in count():
        set_tree(steiner, forest, best := _arcs_in_use(run, steiner))
        least = float(forest.cost[0])
        unit, moves = (
            least / steiner.required.sum(),
            _FIRST_MOVES_PER_VERTEX * graph.size << episode,
        )
        for temperature in unit * np.geomspace(_HOT, _COLD, _STAGES):
            for done in range(0, moves, _STAGES * _MOST_MOVES_AT_ONCE):
                random = np.array([seed()])
                some = min(_MOST_MOVES_AT_ONCE, 1 + (moves - done) // _STAGES)
                least, looks = anneal(steiner, forest, best, least, temperature, some, random)
                if least < run.objective * (1 - 1e-9):
                    run.offer(_whole_tree(steiner, best))
                yield _WORK_PER_LOOK * looks + 20 * graph.size


def _arcs_in_use(run: Run, steiner: SteinerGraph) -> Ints:
    """Of the run's tree, those on the paths to the required vertices."""
    assert run.solution
    graph, parent = steiner.graph, np.array(run.solution.parent)
    used, above = steiner.required.copy(), np.maximum(parent, 0)
    above[graph.root] = graph.root
    for _ in range(graph.size.bit_length()):
        used[above[used]], above = True, above[above]
    arcs = np.flatnonzero((parent[graph.head] == graph.tail) & used[graph.head])
    arc_into = np.full(graph.size, UNUSED)
    arc_into[graph.head[arcs]], arc_into[graph.root] = arcs, TOP
    return arc_into


def _whole_tree(steiner: SteinerGraph, arc_into: Ints) -> Ints:
    parent = parents(steiner.graph, arc_into[arc_into >= 0])
    parent[arc_into == UNUSED], parent[steiner.unused] = steiner.unused, steiner.graph.root
    return parent
