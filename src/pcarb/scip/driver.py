"""Build a formulation, run SCIP on it at the level asked for, and report to the run."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Eventhdlr, quicksum

from pcarb.engine.run import Run, Stop
from pcarb.kernels.graph import parents
from pcarb.kernels.jit import Ints
from pcarb.problem.errors import InputError, SolverError
from pcarb.problem.solution import PCMCA_WT
from pcarb.scip.formulation import Formulation
from pcarb.scip.guard import Guard
from pcarb.scip.handler import CutHandler

_STOPS = {"timelimit": "time_limit", "memlimit": "memory_limit", "userinterrupt": "interrupted"}
# SCIP accepts each row within this share of M, so a tree can seem that much cheaper per vertex.
_ROW_TOLERANCE = 2e-6
_BOUND_TOLERANCE = 1e-8


def solve_formulation(run: Run, build: Callable[[Formulation], None]) -> None:
    formulation = Formulation(run)
    # Freeing a large model takes seconds, which should pass after the clock has stopped.
    run.keep_alive.append(formulation)
    scip = formulation.scip
    _configure(scip, run)
    build(formulation)
    if not formulation.x:
        raise SolverError("the model's build() never called arc_variables()")
    guard = Guard(scip)
    x = list(formulation.x.values())
    if formulation.separators:
        CutHandler(run, guard, x, formulation.separators).include_in(scip)
    reporter = _Reporter(run, guard, x)
    scip.includeEventhdlr(reporter, "reporter", "passes trees and bounds to the run")

    while True:
        run.check_time()
        scip.setParam("limits/time", min(run.seconds_left(), 1e20))
        try:
            scip.optimize()
        finally:
            guard.raise_kept()
        status = scip.getStatus()
        if status in ("unbounded", "inforunbd"):
            raise SolverError(f"SCIP finds the model {status}")
        reporter.report_tree()
        reporter.report_bound()
        if status in _STOPS:
            raise Stop(_STOPS[status])
        if status != "optimal" or run.relaxation != "ip" or run.closed:
            return
        _exclude_mistimed_tree(formulation, reporter)


def _exclude_mistimed_tree(formulation: Formulation, reporter: "_Reporter") -> None:
    """SCIP's optimum costs more than SCIP thinks. The run has its true cost; look at the rest."""
    run, scip = formulation.run, formulation.scip
    tree, claimed = reporter.best_arcs(), scip.getObjVal()
    exact = run.offer(parents(run.graph, tree))
    slack = _ROW_TOLERANCE * run.graph.size * (1 + run.graph.cost.max())
    if run.problem == PCMCA_WT:
        slack += _ROW_TOLERANCE * run.graph.size * formulation.big_m
    if claimed + slack < exact < math.inf:
        raise SolverError(f"the model values its best tree at {claimed:g}, but it costs {exact:g}")
    reporter.earlier_nodes = run.nodes
    scip.freeTransform()
    scip.addCons(quicksum(reporter.x[arc] for arc in tree) <= len(tree) - 1)
    reporter.excluded = True


def _configure(scip: Any, run: Run) -> None:
    if run.relaxation == "lp":
        scip.setPresolve(SCIP_PARAMSETTING.OFF)
        scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        scip.setSeparating(SCIP_PARAMSETTING.OFF)
        scip.setParams({"propagating/maxrounds": 0, "propagating/maxroundsroot": 0})
        scip.setParam("misc/scaleobj", False)
    if run.relaxation == "root":
        scip.setParam("limits/nodes", 1)
    scip.setParams(
        {
            "lp/threads": 1,
            "randomization/randomseedshift": run.seed,
            "misc/catchctrlc": False,
            # Symmetry handling and splitting into components cannot see lazy rows.
            "misc/usesymmetry": 0,
            "constraints/components/maxprerounds": 0,
            "constraints/components/propfreq": -1,
            # The paper selects nodes by best bound.
            "nodeselection/bfs/stdpriority": 1_000_000,
        }
    )
    for name, value in run.scip_parameters.items():
        try:
            scip.setParam(name, value)
        except (LookupError, ValueError, TypeError):
            raise InputError(f"SCIP has no parameter {name!r} that takes {value!r}") from None


class _Reporter(Eventhdlr):
    """Reports as the search goes, so that a run that is killed keeps what it knew."""

    def __init__(self, run: Run, guard: Guard, x: list[Any]) -> None:
        self.run, self.guard, self.x = run, guard, x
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

    def best_arcs(self) -> Ints:
        best = self.model.getBestSol()
        return np.flatnonzero([self.model.getSolVal(best, variable) > 0.5 for variable in self.x])

    def report_tree(self) -> None:
        if self.run.relaxation != "lp" and self.model.getNSols():
            self.run.offer(parents(self.run.graph, self.best_arcs()))

    def report_bound(self) -> None:
        scip, run = self.model, self.run
        run.nodes = self.earlier_nodes + scip.getNTotalNodes()
        bound = scip.getDualbound()
        if scip.isInfinity(abs(bound)):
            bound = math.copysign(math.inf, bound)
        elif run.relaxation != "lp" and scip.getStatus() != "optimal":
            # Rounded up to a whole number, SCIP's noise would become a wrong bound.
            bound -= _BOUND_TOLERANCE * abs(bound)
        if self.excluded or bound <= run.objective * (1 + _ROW_TOLERANCE):
            bound = min(bound, run.objective)
        if self.guard.error is None:
            run.prove(bound)
