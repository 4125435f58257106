"""Pass on SCIP's trees and bounds as they come, so that a run that is killed keeps them."""

import math
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, Eventhdlr

from pcarb.graphs.graph import parents
from pcarb.kernels.jit import Ints
from pcarb.problem.errors import SolverError
from pcarb.problem.solution import PCMCA_WT
from pcarb.run import Run, Stop
from pcarb.scip.guard import CallbackGuard
from pcarb.scip.limits import TreeLimits
from pcarb.scip.rows import ROW_TOLERANCE

# SCIP's bounds are trusted to this share of the largest number in play; see docs/numbers.md.
PRECISION = 1e-8
DUAL_TOLERANCE = 1e-9
# Well above the tolerance within which SCIP rounds a limit to a whole number.
_ROOM = 1e-5


class ProgressReporter(Eventhdlr):
    """The event handler that passes SCIP's trees and bounds to the run."""

    def __init__(self, run: Run, guard: CallbackGuard, x: list[Any], largest: float) -> None:
        self.run, self.guard, self.x, self.largest = run, guard, x, largest
        self.limits = TreeLimits(guard.scip, run)
        self.earlier_nodes = 0
        self.excluded = False

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND, self)
        self.model.catchEvent(SCIP_EVENTTYPE.DUALBOUNDIMPROVED, self)

    def eventexec(self, event: Any) -> None:
        # Freeing an unfinished search drops its open nodes, which SCIP reports as a better bound.
        if not self.guard.is_solving:
            return
        with self.guard:
            if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                self.report_tree()
            else:
                self.report_bound()
            self.stop_if_done()

    def restart(self) -> None:
        """Drop SCIP's search, so that the model can be changed."""
        limit, self.earlier_nodes = self.model.getObjlimit(), self.run.nodes
        self.model.freeTransform()
        self.model.setObjlimit(limit)

    def note_tree(self) -> None:
        """The run has a better tree, from outside SCIP."""
        self.limit_objective()
        self.stop_if_done()

    def stop_if_done(self) -> None:
        if self.run.closed:
            self.model.interruptSolve()
        elif self.run.deadline == -math.inf:  # the gap is small enough
            self.run.check_time()
        elif limit := self.limits.reached():
            raise Stop("feasible", f"SCIP stopped at a limit that the model set ({limit})")

    def best_arcs(self) -> Ints:
        best = self.model.getBestSol()
        return np.flatnonzero([self.model.getSolVal(best, variable) > 0.5 for variable in self.x])

    def report_tree(self) -> None:
        if self.run.relaxation != "lp" and self.model.getNSols():
            self.run.offer(parents(self.run.graph, self.best_arcs()))

    def margin(self, bound: float) -> float:
        times = self.run.graph.size if self.run.problem == PCMCA_WT else 0
        return (PRECISION + DUAL_TOLERANCE * times) * max(abs(bound), self.largest)

    def limit_objective(self) -> None:
        """Have SCIP look no further than just above the run's tree.

        A right model has a solution there. With a lower limit, one that has none would go unseen.
        """
        if self.run.solution:
            cost = self.run.objective
            limit = cost + 4 * self.margin(cost) + _ROOM * max(1, cost)
            self.model.setObjlimit(min(self.model.getObjlimit(), limit))

    def report_bound(self) -> None:
        scip, run = self.model, self.run
        run.nodes = self.earlier_nodes + scip.getNTotalNodes()
        # SCIP drops whatever lies above an objective limit, and then calls the rest infeasible.
        bound = min(scip.getDualbound(), scip.getObjlimit())
        if scip.isInfinity(abs(bound)):
            bound = safe = math.copysign(math.inf, bound)
        else:
            safe = bound - self.margin(bound)
            # The optimum is a whole number of units, which mostly gives the margin back.
            bound = min(bound, run.round_up(safe)) if run.whole_costs else safe
        if self.guard.error is not None:
            return
        if not self.excluded and safe > run.objective + ROW_TOLERANCE * max(1, run.objective):
            raise SolverError(
                f"the model's bound is above its own tree, which costs "
                f"{run.unscale(run.objective):.12g}: its rows exclude every tree as cheap as that"
            )
        run.prove(min(bound, run.objective))
