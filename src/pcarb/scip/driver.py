"""Build a formulation, run SCIP on it at the level asked for, and report to the run."""

import gc
import math
import time
from collections.abc import Callable
from typing import Any

from pyscipopt import quicksum

from pcarb.formats.text import errors_naming, replacing
from pcarb.graphs.graph import parents
from pcarb.problem.errors import InputError, SolverError
from pcarb.run import Run, Stop
from pcarb.scip.big_m import largest_number
from pcarb.scip.formulation import Formulation
from pcarb.scip.guard import CallbackGuard
from pcarb.scip.handler import CutHandler
from pcarb.scip.native import SparseRow, addresses_of
from pcarb.scip.parameters import assumes_all_rows, configure, secure, skips_lps
from pcarb.scip.point import point_of
from pcarb.scip.reporter import ProgressReporter
from pcarb.scip.root_rounds import RootRounds
from pcarb.scip.rounding import offer_first_tree
from pcarb.scip.rows import ROW_TOLERANCE
from pcarb.scip.statistics import StatisticsCollector

# How often to look past a tree only because the margin keeps the bound from reaching it.
_MOST_NEAR_TIES = 40
# A margin above this share of the bound hides too much for that, or for an LP's value.
_COARSE = 1e-5
# SCIP's clock and ours differ by less than these seconds.
_CLOCK_SLACK = 0.05


def solve_formulation(run: Run, build: Callable[[Formulation], None]) -> None:
    if run.wants_trees:
        offer_first_tree(run)
    solve_built(build_formulation(run, build))


def build_formulation(run: Run, build: Callable[[Formulation], None]) -> Formulation:
    began, formulation = time.monotonic(), Formulation(run)
    # Freeing a large model takes seconds, which should pass after the clock has stopped.
    run.keep_alive.append(formulation)
    formulation.heuristic.include_in(formulation.scip)
    configure(formulation.scip, run)
    # The collector would walk the model's objects again and again as they pile up.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        build(formulation)
    finally:
        if was_collecting:
            gc.enable()
    if not formulation.x:
        raise SolverError("the model's build() never called arc_variables()")
    formulation.build_seconds = time.monotonic() - began
    return formulation


def solve_built(
    formulation: Formulation, on_row: Callable[[SparseRow], None] = lambda row: None
) -> None:
    run, scip, x = formulation.run, formulation.scip, list(formulation.x.values())
    secure(scip, run)
    if (parameter := assumes_all_rows(scip)) and formulation.separators.own:
        raise InputError(f"the SCIP parameter {parameter} cannot be used with lazy rows")
    # A deferred row comes in only through the LP.
    if parameter or skips_lps(scip):
        scip.add_deferred_rows()
    guard = CallbackGuard(scip)
    rounds, handler = RootRounds(formulation, guard), None
    rounds.include_in(scip)
    statistics = StatisticsCollector(formulation, rounds)
    rounds.on_round = statistics.collect_if_due
    if formulation.separators.own or len(scip.deferred):
        handler = CutHandler(formulation, guard, rounds, on_row)
        handler.include_in(scip)
    if run.verbose:
        scip.hideOutput(False)
    reporter = ProgressReporter(run, guard, x, largest_number(run.graph, run.problem))
    scip.includeEventhdlr(reporter, "reporter", "passes trees and bounds to the run")
    reporter.limit_objective()
    if run.wants_trees:
        formulation.heuristic.serve(run, guard, addresses_of(x), reporter.note_tree)
    statistics.collect_if_due()
    try:
        _search(formulation, reporter, handler)
    except Stop:
        _finish(formulation, statistics)
        raise
    else:
        _finish(formulation, statistics)
    finally:
        rounds.release()


def _finish(formulation: Formulation, statistics: StatisticsCollector) -> None:
    run = formulation.run
    statistics.rounds.finish()
    statistics.collect()
    if run.wants_point:
        run.point = point_of(formulation, statistics.rounds)
    if run.scip_statistics_file:
        with errors_naming(run.scip_statistics_file), replacing(run.scip_statistics_file) as file:
            formulation.scip.writeStatistics(str(file))
    for hook in formulation.hooks:
        hook()


def _search(
    formulation: Formulation, reporter: ProgressReporter, handler: CutHandler | None
) -> None:
    run, scip, near_ties = formulation.run, formulation.scip, 0
    while True:
        reporter.guard.optimise(run)
        if handler and handler.needs_all_rows:
            reporter.restart()
            handler.hand_rows_to_scip()
            continue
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


def _exclude_best_tree(formulation: Formulation, reporter: ProgressReporter) -> None:
    """SCIP's bound falls short of its best tree. The run has that tree's cost; look at the rest."""
    run, scip = formulation.run, formulation.scip
    tree, claimed = reporter.best_arcs(), scip.getObjVal()
    exact = run.offer(parents(run.graph, tree))
    # SCIP accepts each row within a share of M, so a tree can seem that much cheaper per vertex.
    slack = 2 * ROW_TOLERANCE * run.graph.size * (1 + reporter.largest)
    if claimed + slack < exact < math.inf:
        raise SolverError(f"the model values its best tree at {claimed:g}, but it costs {exact:g}")
    reporter.restart()
    scip.addCons(quicksum(reporter.x[arc] for arc in tree) <= len(tree) - 1)
    reporter.excluded = True
