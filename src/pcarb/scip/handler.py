"""A constraint handler for rows that are added only when violated."""

import math
from collections.abc import Callable, Iterator
from itertools import chain, pairwise
from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_LPSOLSTAT, SCIP_RESULT, Conshdlr

from pcarb.scip.core_arcs import core_arcs, needs_pricing
from pcarb.scip.deferred_rows import DeferredRows, RowPool
from pcarb.scip.formulation import Formulation
from pcarb.scip.guard import CallbackGuard
from pcarb.scip.native import NativeScip, SparseRow, addresses_of
from pcarb.scip.root_rounds import RootRounds
from pcarb.scip.rows import DEFERRED, NamedSeparator, Values
from pcarb.scip.sparse_cuts import CutWriter

Result = dict[str, Any]

# A round ends after so many coefficients, and takes so many deferred rows for each vertex.
_COEFFICIENTS_PER_ROUND, _DEFERRED_ROWS_PER_VERTEX = 200_000, 2


class CutHandler(Conshdlr):
    """The constraint handler that checks, enforces and separates a model's lazy rows.

    `on_row` sees each cut that is added.
    """

    def __init__(
        self,
        formulation: Formulation,
        guard: CallbackGuard,
        rounds: RootRounds,
        on_row: Callable[[SparseRow], None],
    ) -> None:
        run, scip, separators = formulation.run, formulation.scip, formulation.separators
        self.run, self.guard, self.on_row = run, guard, on_row
        self.native, self.x = NativeScip(scip), list(formulation.x.values())
        self.x_addresses = addresses_of(self.x)
        core = None if run.plain_scip else core_arcs(run.graph)
        if core is not None and needs_pricing(run.graph):
            self.native.leave_to_pricing(self.x_addresses[~core])
        self.writer = CutWriter(run.graph, self.native, self.x_addresses, core)
        self.pool = scip.take_deferred_rows()
        self.needs_all_rows = False
        self.rounds, self.separators = rounds, separators
        if len(self.pool):
            separators.deferred = NamedSeparator(DEFERRED, self._deferred_rows)
        # The LP's value counts every row, so at that level none may be passed over.
        is_lp = run.relaxation == "lp"
        by_kind = sorted(separators.own, key=lambda own: (not own.on_arcs, not own.lazy))
        self.required = [own for own in by_kind if own.lazy or is_lp]
        self.optional = [own for own in by_kind if not (own.lazy or is_lp)]
        self.checked = [own for own in self.required if not own.needs_lp]
        has_rows = any(not own.on_arcs for own in self.required)
        needs_all = has_rows or len(self.pool)
        self.variables = {v.ptr(): v for v in scip.getVars()} if needs_all else {}
        # A required row may hold any variable, with either sign.
        others = np.array(list(self.variables), np.int64) if has_rows else self.pool.addresses
        self.locked = np.union1d(self.x_addresses, others)

    def include_in(self, scip: Any) -> None:
        # Enforcing before integrality separates every node to the end before it branches.
        # Checking last spares the reading of points that a linear row rejects already.
        scip.includeConshdlr(
            self, "cuts", "lazy rows", sepafreq=1, enfopriority=1, chckpriority=-5_000_000
        )
        # Without a constraint of its own, SCIP would reason as if the handler were not there.
        # PySCIPOpt drops a reference to it with each transformed copy, so each copy is a new one.
        scip.addPyCons(scip.createCons(self, "cuts", propagate=False))
        if len(self.pool):
            scip.attachEventHandlerCallback(self._watch_lp, [SCIP_EVENTTYPE.FIRSTLPSOLVED])

    def _watch_lp(self, scip: Any, event: Any) -> None:
        """SCIP does not separate an unbounded LP to the end."""
        if len(self.pool) and scip.getLPSolstat() == SCIP_LPSOLSTAT.UNBOUNDEDRAY:
            self.needs_all_rows = True
            scip.interruptSolve()

    def hand_rows_to_scip(self) -> None:
        self.model.add_rows(self.pool)
        self.pool, self.needs_all_rows = RowPool(DeferredRows()), False

    def constrans(self, original: Any) -> Result:
        self.writer.forget_fixings()
        return {"targetcons": self.model.createCons(self, "cuts", propagate=False)}

    def conslock(self, constraint: Any, locktype: int, positive: int, negative: int) -> None:
        self.native.lock(self.locked, locktype, positive + negative)

    def consinitlp(self, constraints: Any) -> Result:
        """The rows of variables that have no lock but ours, and would make the LP unbounded."""
        with self.guard:
            free = (v for v in self.variables.values() if v.getObj() < 0 and v.getNLocksUp() == 1)
            rows = self.pool.rows_with(addresses_of(free))
            added = (self.native.add_cut(row, b"initial", pooled=False) for row in rows)
            return {"infeasible": not all(added)}
        return {"infeasible": False}

    def conscheck(self, constraints: Any, solution: Any, *flags: bool) -> Result:
        return self._answer(lambda: self._judge(solution))

    def consenfops(self, *arguments: Any) -> Result:
        return self._answer(lambda: self._judge(None))

    def consenfolp(self, *arguments: Any) -> Result:
        return self._answer(lambda: self._separate(enforcing=True))

    def conssepalp(self, *arguments: Any) -> Result:
        return self._answer(lambda: self._separate(enforcing=False), SCIP_RESULT.DIDNOTRUN)

    def _answer(self, work: Callable[[], int], failed: int = SCIP_RESULT.INFEASIBLE) -> Result:
        with self.guard:
            return {"result": work()}
        return {"result": failed}

    def _judge(self, solution: Any) -> int:
        # Each value is a Python call. Once a vertex has its parent the rest are 0, or else its
        # in-degree row rejects the point whatever is said here.
        value, point = Values(self.model, solution), np.zeros(len(self.x))
        for first, last in pairwise(self.run.graph.start.tolist()):
            entering = 0.0
            for arc in range(first, last):
                point[arc] = share = self.model.getSolVal(solution, self.x[arc])
                entering += share
                if entering > 1 - 1e-9:
                    break
        if any(True for own in self.checked for _ in own(point if own.on_arcs else value)):
            return SCIP_RESULT.INFEASIBLE
        values = [value(self.variables[address]) for address in self.pool.addresses.tolist()]
        violated = self.pool.violated(np.array(values, float))
        return SCIP_RESULT.INFEASIBLE if len(violated) else SCIP_RESULT.FEASIBLE

    def _separate(self, enforcing: bool) -> int:
        self.rounds.observe()
        result = SCIP_RESULT.FEASIBLE if enforcing else SCIP_RESULT.DIDNOTFIND
        deferred = self.separators.deferred
        found = ((deferred, row) for row in deferred(None)) if deferred else ()
        for separator, row in chain(self._separated_rows(enforcing), found):
            separator.cuts += 1
            # Deferred rows stay out of SCIP's pool of cuts, which is slower to search than ours.
            name, pooled = self.separators.row_name(separator), separator is not deferred
            if not self.native.add_cut(row, name, pooled=pooled):
                return SCIP_RESULT.CUTOFF
            result = SCIP_RESULT.SEPARATED
        if result != SCIP_RESULT.SEPARATED:
            self.rounds.keep_point()
        return result

    def _separated_rows(self, enforcing: bool) -> Iterator[tuple[NamedSeparator, SparseRow]]:
        point, value = self.native.values(self.x_addresses), Values(self.model, None)
        self.writer.see(point)
        room = math.inf if self.run.plain_scip else _COEFFICIENTS_PER_ROUND
        for own in self.required + ([] if enforcing else self.optional):
            for row in map(self.writer.row, own(point)) if own.on_arcs else own(value):
                self.run.cuts += 1
                self.on_row(row)
                yield own, row
                room -= len(row.addresses)
                if room < 0 or self.run.seconds_left() <= 0:
                    return

    def _deferred_rows(self, _: None) -> Iterator[SparseRow]:
        violated = self.pool.violated(self.native.values(self.pool.addresses))
        return map(
            self.pool.row, violated[: _DEFERRED_ROWS_PER_VERTEX * self.run.graph.size].tolist()
        )
