"""Branch on the arcs into the vertices whose waits the dominators do not see, best bound first."""

import math

import numpy as np

from pcarb.methods.parallel.work_split import OpenNodes
from pcarb.methods.waiting.bounds.dominators.nodes import ArcChoices, NodeSolver
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.unit import Search, Turn, Unit


def _branch_on_dominators(state: WaitingState) -> Search:
    run, solver, nodes = state.run, NodeSolver(state), OpenNodes[ArcChoices]()
    unsolved: tuple[ArcChoices, ...] = (ArcChoices(0.0),)
    while True:
        for node in filter(None, map(solver.solved, unsolved)):
            nodes.add(node)
        nodes.current = None
        if nodes.least_bound > run.cutoff:
            nodes.waiting.clear()
        run.prove(bound := min(nodes.bound, run.objective))
        if nodes.bound == math.inf and nodes.is_first:
            return "its search is complete"
        if len(unsolved) == 1 and _is_hopeless(state, bound):
            return "the network has too many loops, and forces little waiting"
        work, solver.work = solver.work, 0.0
        yield Turn(work, bound, idle=not unsolved, split=nodes)
        unsolved = best.children() if (best := nodes.take()) else ()


def _is_hopeless(state: WaitingState, root_bound: float) -> bool:
    graph, settings = state.graph, state.settings.dominators
    ends = np.sort([graph.tail, graph.head], axis=0)
    loops = len(np.unique(graph.size * ends[0] + ends[1])) - graph.size + 1
    gained, gap = (own - state.untimed_bound for own in (root_bound, state.run.objective))
    return bool(loops > settings.most_loops and gained < settings.least_gain * gap)


def _skip_reason(state: WaitingState) -> str | None:
    most = state.settings.dominators.most_arcs_per_vertex
    is_dense = len(state.graph.cost) > most * state.graph.size
    return f"there are more than {most} arcs for each vertex" if is_dense else None


DOMINATORS = Unit(
    "dominators", "bounds", _branch_on_dominators, _skip_reason, needs_tree=False, levels=("ip",)
)
