"""Prove a bound from scratch, beside the run's tree, and write the proof."""

import math
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_FLOOR, Context, Decimal

import numpy as np

from pcarb.certificates.writing import write_certificate
from pcarb.graphs.graph import dearest_tree_cost
from pcarb.inequalities.rows import LpPoint
from pcarb.methods.branch_and_cut.cuts import MasterCut, SetSeparator
from pcarb.methods.branch_and_cut.master import Master, lagrangian_bound
from pcarb.methods.branch_and_cut.tree_search import TailingOff
from pcarb.methods.pcmca.ascent import DualAscent, start_master
from pcarb.methods.pcmca.tree_finder import TreeFinder
from pcarb.methods.proving.long_cycles import long_cycle_cuts
from pcarb.methods.proving.search import ProofNode, ProvingSearch, ReasonList, proved_by
from pcarb.methods.proving.steps import StepWriter
from pcarb.methods.waiting.bounds.cuts.separator import TimedSeparator
from pcarb.methods.waiting.bounds.cuts.unit import tailing_off
from pcarb.methods.waiting.settings import CutsSettings
from pcarb.problem.solution import PCMCA_WT, Solution
from pcarb.run import Run, Stop

# Of the time, and of a bound that is on no grid.
_SHARE_TO_WRITE, _GIVEN_UP = 0.06, 1e-9


def prove(run: Run) -> None:
    """Its options are the `file`, and the user's `names`. The claim goes into its statistics."""
    if run.deadline < math.inf:
        run.deadline -= _SHARE_TO_WRITE * run.seconds_left()
    root, reasons = ProofNode(), ReasonList()
    # Some best timing has no entry time above the cost of the tree's arcs.
    most = dearest_tree_cost(run.graph) * (run.graph.size if run.problem == PCMCA_WT else 1)
    ceiling = most * (1 + 1e-6) + 1
    with suppress(Stop, MemoryError):
        _search(run, root, reasons, ceiling)
    claim, cutoff = _claim(run, proved_by(root), ceiling)
    lines = StepWriter(reasons.reasons, run.unscale(1.0)).lines(root, cutoff)
    write_certificate(run.options["file"], run.problem, run.options["names"], claim, lines)
    run.statistics["claim"] = "inf" if claim is None else str(claim)


def _search(run: Run, root: ProofNode, reasons: ReasonList, ceiling: float) -> None:
    ascent, graph, timed = DualAscent(run.graph), run.graph, run.problem == PCMCA_WT
    while ascent.passes < 2 and run.seconds_left() > 0:
        ascent.advance()
    # The ascent keeps only its smaller cuts, so its bound is worked out again from those.
    multipliers = ascent.multipliers()
    bound, reduced = lagrangian_bound(graph, graph.start[:-1], graph.start[1:], multipliers)[:2]
    root.step = reasons.step(bound, multipliers)
    run.prove(min(bound, run.objective))
    if run.closed:
        return
    ceiling = min(run.objective, ceiling)
    master = start_master(run, ascent, reduced <= min(run.cutoff, ceiling) - bound, ceiling, timed)
    search = (_timed_search if timed else _untimed_search)(run, master, reasons)
    root.children.append(search.root)
    for _ in search.steps():
        pass


def _untimed_search(run: Run, master: Master, reasons: ReasonList) -> ProvingSearch:
    sets, finder = SetSeparator(master.graph, depth=2), TreeFinder(run)
    return ProvingSearch(
        run,
        master,
        lambda point, is_root: sets(point),
        lambda relaxed: finder.grow_from_lp(master.graph, relaxed),
        TailingOff(30, 0.01),
        TailingOff(5, 0.01),
        reasons=reasons,
    )


def _timed_search(run: Run, master: Master, reasons: ReasonList) -> ProvingSearch:
    span = (run.objective if run.solution else max(run.bound, 1)) / run.graph.size
    usual = TimedSeparator(master.graph, run, span, np.random.default_rng(run.seed))

    def separate(point: LpPoint, is_root: bool) -> list[MasterCut]:
        cuts = usual(point, is_root)
        return [*long_cycle_cuts(usual.cycles, point)] if point.integral and not cuts else cuts

    rounds = tailing_off(CutsSettings(), usual)
    return ProvingSearch(run, master, separate, lambda relaxed: None, *rounds, reasons=reasons)


def _claim(run: Run, proved: float, ceiling: float) -> tuple[Decimal | None, float]:
    """In the user's units, and on the run's scale the bound above which a node keeps that claim."""
    if run.solution is None and proved > ceiling:
        return None, ceiling
    if run.whole_costs:
        steps = run.objective if proved > run.cutoff else run.round_up(proved)
        return Decimal(int(steps)) * Decimal(repr(run.unscale(1.0))), replace(
            run, solution=Solution((), steps)
        ).cutoff
    least = min(proved, run.cutoff)
    rounded = Context(12, ROUND_FLOOR).create_decimal(max(run.unscale(least), 0) * (1 - _GIVEN_UP))
    return rounded, math.nextafter(least, -math.inf)
