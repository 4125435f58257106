"""The engine's primal heuristic. SCIP's own cannot see lazy rows, and seldom find a tree."""

from collections.abc import Callable
from typing import Any

from pyscipopt import SCIP_HEURTIMING, SCIP_LPSOLSTAT, SCIP_RESULT, Heur

from pcarb.kernels.jit import Ints
from pcarb.run import Run
from pcarb.scip.guard import CallbackGuard
from pcarb.scip.native import NativeScip
from pcarb.scip.rounding import Rounding, rounding_for

# Its work as a share of SCIP's, while it finds better trees and once it has ceased to.
_FRUITFUL_SHARE, _FRUITLESS_SHARE = 1.0, 0.1
# It has ceased after so many tries in vain, and as many again as it took to find the best tree.
_PATIENCE = 30


class RoundingHeuristic(Heur):
    """The primal heuristic that rounds LP points to trees, for a share of the run's work.

    Work is counted and not timed, so that a run takes the same steps on any machine.
    """

    FREQUENCY = "heuristics/lptrees/freq"

    def __init__(self) -> None:
        self.rounding: Rounding | None = None
        self.credit = 0.0
        self.tries = self.last_gain = 0

    def include_in(self, scip: Any) -> None:
        timing = SCIP_HEURTIMING.DURINGLPLOOP | SCIP_HEURTIMING.AFTERLPNODE
        scip.includeHeur(self, "lptrees", "trees from LP points", "L", timingmask=timing)

    def serve(self, run: Run, guard: CallbackGuard, x: Ints, on_tree: Callable[[], None]) -> None:
        """Until this call it does nothing."""
        self.run, self.guard, self.x, self.on_tree = run, guard, x, on_tree
        self.native, self.rounding = NativeScip(self.model), rounding_for(run)

    def heurinitsol(self) -> None:
        self.counted = (0, 0)

    def heurexec(self, timing: int, infeasible: bool) -> dict[str, Any]:
        if self.rounding and self.model.getLPSolstat() == SCIP_LPSOLSTAT.OPTIMAL:
            with self.guard:
                self._round(self.rounding)
        return {"result": SCIP_RESULT.DIDNOTFIND}

    def _round(self, rounding: Rounding) -> None:
        run, x = self.run, None
        fruitful = self.tries < 2 * self.last_gain + _PATIENCE
        self.credit += (_FRUITFUL_SHARE if fruitful else _FRUITLESS_SHARE) * self._new_scip_work()
        while self.credit > 0 and run.seconds_left() > 0 and not run.closed:
            x = self.native.values(self.x) if x is None else x
            before = run.objective
            self.credit -= rounding.round(x)
            self.tries += 1
            if run.objective < before:
                self.last_gain = self.tries
                self.on_tree()

    def _new_scip_work(self) -> float:
        """Since the last call, in units of about a nanosecond."""
        scip, (earlier_lps, earlier_steps) = self.model, self.counted
        lps, steps = self.counted = scip.getNLPs(), scip.getNLPIterations()
        per_lp, per_step = 3e5 + 600 * scip.getNVars(), 2.5e4 + 15 * scip.getNLPCols()
        return float(max(0, lps - earlier_lps) * per_lp + max(0, steps - earlier_steps) * per_step)
