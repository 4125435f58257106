"""Follow the LP at the root: what each separator adds to its bound, and its last solution."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, SCIP_LPSOLSTAT, SCIP_RESULT, Sepa

from pcarb.kernels.jit import Floats, Ints
from pcarb.scip.formulation import Formulation
from pcarb.scip.guard import CallbackGuard
from pcarb.scip.native import NativeScip, pointer_of
from pcarb.scip.native_statistics import OBSERVER, LpCopy
from pcarb.scip.parameters import delays_cuts


class RootRounds(Sepa):
    """A separator that finds nothing, and so only looks at each LP of the root.

    A round's gain is shared among its new rows by dual value times violation, the sum of which
    bounds it. Bounds and `gains` are in the user's units.
    """

    def __init__(self, formulation: Formulation, guard: CallbackGuard) -> None:
        self.run, self.separators, self.guard = formulation.run, formulation.separators, guard
        self.gains: dict[str, float] = defaultdict(float)
        self.first_bound: float | None = None
        self.bound: float | None = None
        self.on_round: Callable[[], None] = lambda: None
        self._last: LpCopy | None = None
        self._lps, self._cuts = 0, list[int]()

    def include_in(self, scip: Any) -> None:
        self._scip, self._pointer = scip, pointer_of(scip)
        scip.includeSepa(self, OBSERVER, "only looks", priority=10**8, freq=0)
        # A round after which SCIP separates no more.
        scip.attachEventHandlerCallback(lambda *_: self.observe(), [SCIP_EVENTTYPE.LPSOLVED])

    def sepaexeclp(self) -> dict[str, Any]:
        self.observe()
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def sepaexecsol(self, *_: Any) -> dict[str, Any]:
        """SCIP's `closecuts` calls this, and PySCIPOpt's own gives no result."""
        return {"result": SCIP_RESULT.DIDNOTRUN}

    def sepaexitsol(self) -> None:
        self.release()

    def observe(self) -> None:
        scip = self._scip
        if scip.getNLPs() == self._lps:
            return
        with self.guard:
            self.on_round()
            if not scip.getDepth() and scip.getLPSolstat() == SCIP_LPSOLSTAT.OPTIMAL:
                weights: dict[str, float] = defaultdict(float)
                for origin, weight in self._last.rows_against() if self._last else ():
                    weights[origin] += weight
                self._share(scip.getSolObjVal(None), weights if self._last else self._new_cuts())
                self.release()
                self._lps = scip.getNLPs()
                # Copying is most of what statistics cost, and one separator needs no sharing.
                if self.run.wants_point or len(self.separators.all) != 1 or not delays_cuts(scip):
                    self.keep_point()

    def keep_point(self) -> None:
        """Before SCIP's own separators get a turn."""
        if self._last is None and self._lps == self._scip.getNLPs():
            self._last = LpCopy(self._pointer)

    def finish(self) -> None:
        """A round that closes the run leaves no duals, so its gain goes by the number of cuts."""
        run, at_root = self.run, self._cuts and self._scip.getNNodes() <= 1
        if run.closed and run.solution and at_root and (new := self._new_cuts()):
            self._share(run.objective, new)

    def _new_cuts(self) -> dict[str, int]:
        counts, name = zip(self.separators.all, self._cuts, strict=False), self.separators.row_name
        return {name(own).decode(): own.cuts - old for own, old in counts if own.cuts > old}

    def last_values(self, addresses: Ints) -> Floats | None:
        return NativeScip(self._scip).values(addresses, self._last.solution) if self._last else None

    def release(self) -> None:
        if self._last:
            self._last.free()
        self._last, self._lps = None, 0

    def _share(self, value: float, weights: Mapping[str, float]) -> None:
        bound = self.run.unscale(value)
        if self.bound is None:
            self.first_bound = self.bound = bound
        for origin, weight in weights.items():
            share = weight / sum(weights.values())
            self.gains[self.separators.name_of(origin)] += max(bound - self.bound, 0) * share
        self.bound = max(bound, self.bound)
        self._cuts = [own.cuts for own in self.separators.all]
