"""PCMCA to optimality: dual ascent, a tree, reduced-cost fixing, then branch, cut and price."""

import math
from dataclasses import dataclass

import numpy as np

from pcarb.graphs.graph import Graph, dearest_tree_cost, subgraph
from pcarb.graphs.jit import Floats, Ints
from pcarb.methods.branch_and_cut.cuts import SetCut, SetSeparator
from pcarb.methods.branch_and_cut.master import Master
from pcarb.methods.branch_and_cut.tree_search import Patience, TreeSearch
from pcarb.methods.pcmca.dual_ascent import dual_ascent
from pcarb.methods.pcmca.tree_finder import TreeFinder
from pcarb.run import Run

# A slow machine's pace, so that the ascent leaves time for a tree.
_ARCS_PER_SECOND = 1e8
_FIRST_ARCS_PER_VERTEX = 4
_TO_THE_END = Patience(2**62, 0.0)


@dataclass(frozen=True)
class Ascent:
    """Any tree costs at least `bound` plus the `reduced` costs of its arcs."""

    bound: float
    reduced: Floats
    tight_at: Floats
    cuts: list[SetCut]


def ascend(run: Run) -> Ascent:
    work = max(0.0, run.seconds_left()) * _ARCS_PER_SECOND
    bound, reduced, tight_at, targets, sets = dual_ascent(run.graph, work)
    run.prove(bound)
    cuts = [SetCut(*cut) for cut in zip(targets.tolist(), sets, strict=True)]
    return Ascent(bound, reduced, tight_at, cuts)


def start_master(run: Run, ascent: Ascent, ceiling: float, timed: bool) -> Master:
    """An LP with the ascent's cuts, on the graph of the arcs that a better tree could use."""
    useful = ascent.reduced <= max(0.0, run.cutoff - ascent.bound)
    graph = subgraph(run.graph, useful)
    master = Master(graph, ceiling, timed)
    master.add_arcs(_first_arcs(graph, ascent.reduced[useful], run.seed))
    if run.solution:
        master.add_arcs(np.flatnonzero(np.array(run.solution.parent)[graph.head] == graph.tail))
    master.add_cuts(ascent.cuts)
    return master


def solve_pcmca(run: Run) -> None:
    ascent = ascend(run)
    finder = TreeFinder(run)
    if run.relaxation != "lp" and ascent.bound < math.inf:
        # Tight arcs in the order of their tightening give Edmonds' tree.
        steps = len(ascent.cuts) + 1
        priority = np.minimum(ascent.tight_at, steps + ascent.reduced)
        finder.follow(run.graph, priority)
        if run.solution is None:
            finder.rescue(priority)
    if run.closed:
        return
    run.check_time()
    ceiling = min(run.objective, dearest_tree_cost(run.graph) * (1 + 1e-6) + 1)
    master = start_master(run, ascent, ceiling, timed=False)
    separate = SetSeparator(master.graph, depth=2)
    search = TreeSearch(
        run,
        master,
        lambda point, is_root: separate(point),
        lambda relaxed: finder.follow_lp(master.graph, relaxed),
        Patience(30, 0.01) if run.relaxation == "ip" else _TO_THE_END,
        Patience(5, 0.01),
    )
    for _ in search.steps():
        pass


def _first_arcs(graph: Graph, reduced: Floats, seed: int) -> Ints:
    """The few arcs of least reduced cost into each vertex, with ties broken at random."""
    random = np.random.default_rng(seed)
    chosen = []
    for low, high in zip(graph.start[:-1].tolist(), graph.start[1:].tolist(), strict=True):
        key = reduced[low:high] + 1e-6 * random.random(high - low)
        chosen.append(low + np.argsort(key)[:_FIRST_ARCS_PER_VERTEX])
    return np.concatenate(chosen)
