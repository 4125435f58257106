"""Pass on SCIP's trees and bounds as they come, so that a run that is killed keeps them."""

import math
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, Eventhdlr

from pcarb.graphs.graph import parents
from pcarb.kernels.jit import Ints
from pcarb.problem.solution import PCMCA_WT
from pcarb.run import Run
from pcarb.scip.guard import Guard
from pcarb.scip.rows import ROW_TOLERANCE

# SCIP's bounds are trusted to this share of the largest number in play; see docs/numbers.md.
PRECISION = 1e-8
DUAL_TOLERANCE = 1e-9


class Reporter(Eventhdlr):
    def __init__(self, run: Run, guard: Guard, x: list[Any], largest: float) -> None:
        self.run, self.guard, self.x, self.largest = run, guard, x, largest
        self.earlier_nodes = 0
        self.excluded = False

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND, self)
        self.model.catchEvent(SCIP_EVENTTYPE.DUALBOUNDIMPROVED, self)

    def eventexec(self, event: Any) -> None:
        with self.guard:
            if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                self.report_tree()
            else:
                self.report_bound()
            if self.run.deadline == -math.inf:  # the gap is small enough
                self.run.check_time()

    def best_arcs(self) -> Ints:
        best = self.model.getBestSol()
        return np.flatnonzero([self.model.getSolVal(best, variable) > 0.5 for variable in self.x])

    def report_tree(self) -> None:
        if self.run.relaxation != "lp" and self.model.getNSols():
            self.run.offer(parents(self.run.graph, self.best_arcs()))

    def margin(self, bound: float) -> float:
        times = self.run.graph.size if self.run.problem == PCMCA_WT else 0
        return (PRECISION + DUAL_TOLERANCE * times) * max(abs(bound), self.largest)

    def report_bound(self) -> None:
        scip, run = self.model, self.run
        run.nodes = self.earlier_nodes + scip.getNTotalNodes()
        # SCIP drops whatever lies above an objective limit, and then calls the rest infeasible.
        bound = min(scip.getDualbound(), scip.getObjlimit())
        if scip.isInfinity(abs(bound)):
            bound = math.copysign(math.inf, bound)
        else:
            safe = bound - self.margin(bound)
            # The optimum is a whole number of units, which mostly gives the margin back.
            bound = min(bound, run.round_up(safe)) if run.whole_costs else safe
        if self.excluded or bound <= run.objective * (1 + ROW_TOLERANCE):
            bound = min(bound, run.objective)
        if self.guard.error is None:
            run.prove(bound)
