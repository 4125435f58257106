"""The nodes of the search, and how each gets its bound."""

from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from pcarb.graphs.graph import parents, subgraph
from pcarb.graphs.timing import Timing, least_waiting
from pcarb.kernels.jit import Flags
from pcarb.methods.waiting.bounds.dominators.branching import branching_arc
from pcarb.methods.waiting.bounds.dominators.relaxation import Relaxation, relax
from pcarb.methods.waiting.state import WaitingState
from pcarb.problem.errors import CheckError

_WORK_PER_NODE, _WORK_PER_ARC, _WORK_PER_STEP = 5e5, 100, 4
_WORK_PER_OPEN_VERTEX = 1000
_ROUNDING = 1e-10


@dataclass(frozen=True, order=True)
class ArcChoices:
    """A node of the search: the arcs that it `takes` and `forbids`, and the one to branch on."""

    bound: float
    takes: tuple[int, ...] = field(default=(), compare=False)
    forbids: tuple[int, ...] = field(default=(), compare=False)
    arc: int = field(default=-1, compare=False)

    def children(self) -> tuple["ArcChoices", "ArcChoices"]:
        return (
            replace(self, takes=(*self.takes, self.arc)),
            replace(self, forbids=(*self.forbids, self.arc)),
        )


class NodeSolver:
    """Bounds the nodes of the search, and offers the trees that it meets."""

    def __init__(self, state: WaitingState) -> None:
        self.state, self.run, self.graph, self.work = state, state.run, state.graph, 0.0
        self.sources = self.run.instance.successors.ends(self.graph.root)[0]

    def solved(self, node: ArcChoices) -> ArcChoices | None:
        """With its own bound and its arc. None if it has no better tree left."""
        run, allowed = self.run, self._allowed(node)
        run.nodes += 1
        self.work += _WORK_PER_NODE + _WORK_PER_ARC * len(allowed)
        if (relaxed := relax(subgraph(self.graph, allowed), run.binding_pairs)) is None:
            return None
        self.work += _WORK_PER_STEP * relaxed.timing.steps
        self.work += _WORK_PER_OPEN_VERTEX * np.count_nonzero(~relaxed.dominators.forced)
        bound = max(relaxed.arc_cost, self.state.untimed_bound) + relaxed.timing.waiting
        bound = run.round_up(bound) if run.whole_costs else bound * (1 - _ROUNDING)
        if bound > run.cutoff:
            return None
        if (arc := branching_arc(relaxed, self.sources, self._try_tree(relaxed))) is None:
            return None
        arc = int(np.flatnonzero(allowed)[relaxed.dominators.usable][arc])
        return replace(node, bound=max(node.bound, bound), arc=arc)

    def _allowed(self, node: ArcChoices) -> Flags:
        graph, allowed = self.graph, self.state.possible.mask()
        allowed[list(node.forbids)] = False
        parent = parents(graph, np.array(node.takes, np.int64))[graph.head]
        return np.asarray(allowed & ((parent < 0) | (parent == graph.tail)))

    def _try_tree(self, relaxed: Relaxation) -> Timing | None:
        graph, run = relaxed.dominators.graph, self.run
        parent, length = parents(graph, relaxed.arcs), np.zeros(graph.size)
        length[graph.head[relaxed.arcs]] = graph.cost[relaxed.arcs]
        if timed := least_waiting(parent, length, parent >= 0, run.binding_pairs):
            self.work += _WORK_PER_STEP * timed.steps
            if relaxed.arc_cost + timed.waiting < run.objective:
                with suppress(CheckError):  # over free arcs, a vertex lies below its successor
                    run.offer(parent)
        return timed
