"""A constraint handler for rows on the arc variables that are added only when violated."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr

from pcarb.graphs.jit import Floats, Ints
from pcarb.run import Run
from pcarb.scip.guard import Guard


class Cut(NamedTuple):
    """lower <= the sum of x over `arcs` <= upper. Arcs are positions in `Formulation.arcs`."""

    arcs: Sequence[int] | Ints
    lower: float = -math.inf
    upper: float = math.inf


Separator = Callable[[Floats], Iterable[Cut]]
Result = dict[str, Any]


class CutHandler(Conshdlr):
    """One routine serves checking, enforcing and separating."""

    def __init__(self, run: Run, guard: Guard, x: list[Any], separators: list[Separator]) -> None:
        self.run, self.guard, self.x, self.separators = run, guard, x, separators
        self.transformed: list[Any] = []

    def include_in(self, scip: Any) -> None:
        # Enforcing before integrality separates every node to the end before it branches.
        # Checking last spares the reading of points that a linear row rejects already.
        scip.includeConshdlr(
            self, "cuts", "lazy rows", sepafreq=1, enfopriority=1, chckpriority=-5_000_000
        )
        # Without a constraint of its own, SCIP would reason as if the handler were not there.
        # PySCIPOpt drops a reference to it with each transformed copy, so each copy is a new one.
        scip.addPyCons(scip.createCons(self, "cuts", propagate=False))

    def constrans(self, original: Any) -> Result:
        return {"targetcons": self.model.createCons(self, "cuts", propagate=False)}

    def consinitsol(self, constraints: Any) -> None:
        self.transformed = [self.model.getTransformedVar(variable) for variable in self.x]

    def conslock(self, constraint: Any, locktype: int, positive: int, negative: int) -> None:
        for variable in self.x:
            locked = variable if constraint.isOriginal() else self.model.getTransformedVar(variable)
            self.model.addVarLocksType(locked, locktype, positive + negative, positive + negative)

    def conscheck(self, constraints: Any, solution: Any, *flags: bool) -> Result:
        return self._answer(lambda: self._judge(solution))

    def consenfops(self, *arguments: Any) -> Result:
        return self._answer(lambda: self._judge(None, otherwise=SCIP_RESULT.SOLVELP))

    def consenfolp(self, *arguments: Any) -> Result:
        return self._answer(lambda: self._add_cuts(SCIP_RESULT.FEASIBLE))

    def conssepalp(self, *arguments: Any) -> Result:
        return self._answer(lambda: self._add_cuts(SCIP_RESULT.DIDNOTFIND), SCIP_RESULT.DIDNOTRUN)

    def _answer(self, work: Callable[[], int], failed: int = SCIP_RESULT.INFEASIBLE) -> Result:
        with self.guard:
            return {"result": work()}
        return {"result": failed}

    def _judge(self, solution: Any, otherwise: int = SCIP_RESULT.INFEASIBLE) -> int:
        # Each value is a Python call. Once a vertex has its parent the rest are 0, or else its
        # in-degree row rejects the point whatever is said here.
        point = np.zeros(len(self.x))
        for first, last in pairwise(self.run.graph.start.tolist()):
            entering = 0.0
            for arc in range(first, last):
                point[arc] = value = self.model.getSolVal(solution, self.x[arc])
                entering += value
                if entering > 1 - 1e-9:
                    break
        violated = any(True for separate in self.separators for _ in separate(point))
        return otherwise if violated else SCIP_RESULT.FEASIBLE

    def _add_cuts(self, if_none: int) -> int:
        scip, x = self.model, self.transformed
        point = np.array([variable.getLPSol() for variable in x])
        result = if_none
        for cut in (cut for separate in self.separators for cut in separate(point)):
            row = scip.createEmptyRowUnspec(
                lhs=cut.lower if cut.lower > -math.inf else None,
                rhs=cut.upper if cut.upper < math.inf else None,
                local=False,
            )
            scip.cacheRowExtensions(row)
            for arc in np.asarray(cut.arcs).tolist():
                scip.addVarToRow(row, x[arc], 1.0)
            scip.flushRowExtensions(row)
            infeasible = scip.addCut(row, forcecut=True)
            if not infeasible:
                scip.addPoolCut(row)
            scip.releaseRow(row)
            self.run.cuts += 1
            if infeasible:
                return SCIP_RESULT.CUTOFF
            result = SCIP_RESULT.SEPARATED
            if self.run.seconds_left() <= 0:
                break
        return result
