"""Build a formulation, run SCIP on it at the level asked for, and report to the run."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from pyscipopt import SCIP_PARAMSETTING, quicksum

from pcarb.graphs.graph import parents
from pcarb.problem.errors import InputError, SolverError
from pcarb.problem.solution import PCMCA_WT
from pcarb.run import Run, Stop
from pcarb.scip.big_m import largest_number
from pcarb.scip.first_tree import hand_over_tree, offer_path
from pcarb.scip.formulation import Formulation
from pcarb.scip.guard import Guard
from pcarb.scip.handler import CutHandler
from pcarb.scip.reporter import DUAL_TOLERANCE, Reporter
from pcarb.scip.rows import ROW_TOLERANCE, Cut, Row

# How often to look past a tree only because the margin keeps the bound from reaching it.
_MOST_NEAR_TIES = 40
# A margin above this share of the bound hides too much for that, or for an LP's value.
_COARSE = 1e-5
# SCIP's clock and ours differ by less than these seconds.
_CLOCK_SLACK = 0.05


def solve_formulation(run: Run, build: Callable[[Formulation], None]) -> None:
    if run.problem == PCMCA_WT and run.relaxation != "lp":
        offer_path(run)
    solve_built(build_formulation(run, build))


def build_formulation(run: Run, build: Callable[[Formulation], None]) -> Formulation:
    formulation = Formulation(run)
    # Freeing a large model takes seconds, which should pass after the clock has stopped.
    run.keep_alive.append(formulation)
    _configure(formulation.scip, run)
    build(formulation)
    if not formulation.x:
        raise SolverError("the model's build() never called arc_variables()")
    return formulation


def solve_built(
    formulation: Formulation, on_row: Callable[[Cut | Row], None] = lambda row: None
) -> None:
    run, scip, x = formulation.run, formulation.scip, list(formulation.x.values())
    guard = Guard(scip)
    if formulation.separators:
        CutHandler(run, guard, x, formulation.separators, on_row).include_in(scip)
    hand_over_tree(run, scip, guard, x)
    if run.verbose:
        scip.hideOutput(False)
    reporter = Reporter(run, guard, x, largest_number(run.graph, run.problem))
    scip.includeEventhdlr(reporter, "reporter", "passes trees and bounds to the run")

    near_ties = 0
    while True:
        guard.optimise(run)
        status = scip.getStatus()
        if status in ("unbounded", "inforunbd"):
            raise SolverError(f"SCIP finds the model {status}")
        reporter.report_tree()
        reporter.report_bound()
        if run.closed or (run.relaxation == "root" and _root_is_solved(scip)):
            return
        if status != "optimal":
            raise _stop_for(run, status)
        value = scip.getDualbound()
        lost = value - max(run.bound, 0)
        cause = "the costs span more digits than SCIP's tolerances can tell apart"
        if run.relaxation == "lp" and lost > _COARSE * value:
            raise Stop("solver_failed", f"{cause}, so the bound may be below the LP's value")
        if run.relaxation != "ip":
            return
        near_ties += value + reporter.margin(value) > run.cutoff
        if near_ties > _MOST_NEAR_TIES or (
            run.solution and reporter.margin(value) > _COARSE * run.objective
        ):
            raise Stop("feasible", f"{cause}; pcarb's own methods can close the gap")
        _exclude_best_tree(formulation, reporter)


def _root_is_solved(scip: Any) -> bool:
    return scip.getStatus() == "nodelimit" and scip.getNNodes() > 0


def _stop_for(run: Run, status: str) -> Stop:
    """SCIP has ended without a proof. Ctrl-C never reaches it."""
    if status == "memlimit":
        return Stop("memory_limit")
    if status == "timelimit" and run.seconds_left() < _CLOCK_SLACK:
        return Stop("time_limit")
    causes = {
        "userinterrupt": "the model interrupted SCIP",
        "infeasible": "SCIP found nothing below the model's objective limit",
    }
    cause = causes.get(status, f"SCIP stopped at a limit that the model set ({status})")
    return Stop("feasible", cause)


def _exclude_best_tree(formulation: Formulation, reporter: Reporter) -> None:
    """SCIP's bound falls short of its best tree. The run has that tree's cost; look at the rest."""
    run, scip = formulation.run, formulation.scip
    tree, claimed = reporter.best_arcs(), scip.getObjVal()
    exact = run.offer(parents(run.graph, tree))
    # SCIP accepts each row within a share of M, so a tree can seem that much cheaper per vertex.
    slack = 2 * ROW_TOLERANCE * run.graph.size * (1 + reporter.largest)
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
    if run.relaxation == "root":
        scip.setParam("limits/nodes", 1)
    scip.setParams(
        {
            "lp/threads": 1,
            "randomization/randomseedshift": run.seed,
            "misc/catchctrlc": False,
            # It takes costs that are nearly multiples of one number for exact ones.
            "misc/scaleobj": False,
            # Symmetry handling and splitting into components cannot see lazy rows.
            "misc/usesymmetry": 0,
            "constraints/components/maxprerounds": 0,
            "constraints/components/propfreq": -1,
            # The paper selects nodes by best bound.
            "nodeselection/bfs/stdpriority": 1_000_000,
        }
    )
    if run.problem == PCMCA_WT:
        # A reduced cost that is off by this tolerance shifts the bound by M times as much.
        scip.setParam("numerics/dualfeastol", DUAL_TOLERANCE)
    set_parameters(scip, run.scip_parameters)


def set_parameters(scip: Any, parameters: Mapping[str, Any]) -> None:
    for name, value in parameters.items():
        try:
            scip.setParam(name, value)
        except (LookupError, ValueError, TypeError):
            raise InputError(f"SCIP has no parameter {name!r} that takes {value!r}") from None
