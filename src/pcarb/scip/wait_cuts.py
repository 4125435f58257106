"""The cycle cuts and path cuts of `cycle`, as separators of any formulation with waits."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from pcarb.inequalities.cycles import CycleSeparator, timing_pairs_of
from pcarb.inequalities.paths import MOST_ARCS, MOST_VERTICES, AveragedPathSeparator
from pcarb.inequalities.rows import ListedCut, LpPoint
from pcarb.run import Run
from pcarb.scip.native import NativeScip, SparseRow, addresses_of
from pcarb.scip.rows import ROW_TOLERANCE


class WaitCuts:
    """Separates either family. `waits` has each vertex's variable, or None for the root."""

    def __init__(self, run: Run, scip: Any, x: Sequence[Any], waits: Sequence[Any]) -> None:
        self.run, self.scip, self.native = run, scip, NativeScip(scip)
        self.x, self.timed = addresses_of(x), np.flatnonzero([w is not None for w in waits])
        self.waits = np.zeros(len(waits), np.int64)
        self.waits[self.timed] = addresses_of(waits[vertex] for vertex in self.timed.tolist())

    def cycle_rows(self) -> Iterator[SparseRow]:
        return self._rows(self._cycles)

    def path_rows(self) -> Iterator[SparseRow]:
        """They are dense, so only the root gets them, and only in a graph of moderate size."""
        graph = self.run.graph
        if (
            graph.size <= MOST_VERTICES
            and len(graph.cost) <= MOST_ARCS
            and not self.scip.getDepth()
        ):
            yield from self._rows(self._paths)

    @cached_property
    def _typical_span(self) -> float:
        run = self.run
        return (
            run.objective if run.solution else max(self.scip.getLPObjVal(), run.unit)
        ) / run.graph.size

    @cached_property
    def _cycles(self) -> CycleSeparator:
        random = np.random.default_rng(self.run.seed)
        return CycleSeparator(self.run.graph, timing_pairs_of(self.run), self._typical_span, random)

    @cached_property
    def _paths(self) -> AveragedPathSeparator:
        return AveragedPathSeparator(self.run.graph, self._typical_span)

    def _rows(self, separate: Callable[[LpPoint], list[ListedCut]]) -> Iterator[SparseRow]:
        x, wait = self.native.values(self.x), np.zeros(len(self.waits))
        wait[self.timed] = self.native.values(self.waits[self.timed])
        arcs = np.flatnonzero(x > 1e-9)
        for cut in separate(LpPoint(arcs, x[arcs], wait)):
            # Or SCIP would hold the row satisfied, and it would come back for ever.
            if cut.violation(x, wait) > ROW_TOLERANCE * max(1.0, abs(cut.rhs)):
                addresses = np.append(self.x[cut.arcs], self.waits[cut.waiting])
                coefficients = np.append(cut.coefficients, np.ones(len(cut.waiting)))
                yield SparseRow(addresses, coefficients, cut.rhs, math.inf)
