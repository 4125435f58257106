"""A constraint handler for rows that are added only when violated."""

import math
from collections.abc import Callable, Iterator
from itertools import chain, pairwise
from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Conshdlr

from pcarb.kernels.jit import Floats
from pcarb.run import Run
from pcarb.scip.guard import Guard
from pcarb.scip.rows import Cut, Row, Separators, Values, violated_rows

Result = dict[str, Any]


class CutHandler(Conshdlr):
    """One routine serves checking, enforcing and separating. `on_row` sees each row added."""

    def __init__(
        self,
        run: Run,
        guard: Guard,
        x: list[Any],
        separators: Separators,
        on_row: Callable[[Cut | Row], None],
    ) -> None:
        self.run, self.guard, self.x, self.on_row = run, guard, x, on_row
        self.on_arcs = separators.on_arcs
        # The LP's value counts every row, so at that level none may be passed over.
        is_lp = run.relaxation == "lp"
        self.required = separators.lazy + (separators.strengthening if is_lp else [])
        self.optional = [] if is_lp else separators.strengthening
        self.locked: list[Any] = []
        self.transformed: list[Any] = []

    def include_in(self, scip: Any) -> None:
        # A required row may hold any variable, with either sign.
        self.locked = scip.getVars() if self.required else self.x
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
        for variable in self.locked:
            locked = variable if constraint.isOriginal() else self.model.getTransformedVar(variable)
            self.model.addVarLocksType(locked, locktype, positive + negative, positive + negative)

    def conscheck(self, constraints: Any, solution: Any, *flags: bool) -> Result:
        return self._answer(lambda: self._judge(solution))

    def consenfops(self, *arguments: Any) -> Result:
        return self._answer(lambda: self._judge(None, otherwise=SCIP_RESULT.SOLVELP))

    def consenfolp(self, *arguments: Any) -> Result:
        return self._answer(lambda: self._separate(enforcing=True))

    def conssepalp(self, *arguments: Any) -> Result:
        return self._answer(lambda: self._separate(enforcing=False), SCIP_RESULT.DIDNOTRUN)

    def _answer(self, work: Callable[[], int], failed: int = SCIP_RESULT.INFEASIBLE) -> Result:
        with self.guard:
            return {"result": work()}
        return {"result": failed}

    def _violated(self, x: Floats, solution: Any) -> Iterator[Cut | Row]:
        for separate in self.on_arcs:
            yield from separate(x)
        yield from violated_rows(self.required, Values(self.model, solution))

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
        violated = any(True for _ in self._violated(point, solution))
        return otherwise if violated else SCIP_RESULT.FEASIBLE

    def _separate(self, enforcing: bool) -> int:
        point = np.array([variable.getLPSol() for variable in self.transformed])
        optional = violated_rows([] if enforcing else self.optional, Values(self.model, None))
        result = SCIP_RESULT.FEASIBLE if enforcing else SCIP_RESULT.DIDNOTFIND
        for row in chain(self._violated(point, None), optional):
            self.run.cuts += 1
            self.on_row(row)
            if not self._add(row):
                return SCIP_RESULT.CUTOFF
            result = SCIP_RESULT.SEPARATED
            if self.run.seconds_left() <= 0:
                break
        return result

    def _add(self, found: Cut | Row) -> bool:
        """False if the row shows the node to be infeasible."""
        scip, x = self.model, self.transformed
        row = scip.createEmptyRowUnspec(
            lhs=found.lower if found.lower > -math.inf else None,
            rhs=found.upper if found.upper < math.inf else None,
            local=False,
        )
        scip.cacheRowExtensions(row)
        if isinstance(found, Row):
            for variable, coefficient in zip(found.variables, found.coefficients, strict=True):
                scip.addVarToRow(row, scip.getTransformedVar(variable), coefficient)
        else:
            for arc in np.asarray(found.arcs).tolist():
                scip.addVarToRow(row, x[arc], 1.0)
        scip.flushRowExtensions(row)
        infeasible = scip.addCut(row, forcecut=True)
        if not infeasible:
            scip.addPoolCut(row)
        scip.releaseRow(row)
        return not infeasible
