"""Write a cut on x with few arcs. Dense cuts are most of SCIP's memory and of its LP's time."""

import math

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.kernels.jit import Flags, Floats, Ints, ints, kernel
from pcarb.scip.native import NativeScip, SparseRow
from pcarb.scip.rows import CUT_TOLERANCE, Cut


class CutWriter:
    """Turns a `Cut` into a row that is valid for every tree and violated by as much.

    Each vertex has one parent, so the cut's arcs into it can be written as 1 less its other arcs.
    Arcs that SCIP has fixed to 0 are left out. So are arcs outside the `core` wherever that only
    weakens the row. An arc joins the core when an LP point uses it, and later cuts have it.
    """

    def __init__(self, graph: Graph, native: NativeScip, x: Ints, core: Flags | None) -> None:
        self.graph, self.native, self.x, self.thins = graph, native, x, core is not None
        self.core = np.ones(len(x), bool) if core is None else core.copy()
        self.free = np.ones(len(x), bool)
        self._count = np.zeros(len(x), np.int64)
        self._written = 0

    def forget_fixings(self) -> None:
        self.free[:] = True

    def see(self, point: Floats) -> None:
        """The LP point that the next cuts are to cut off."""
        self.point = point
        self.core |= point > 0
        # Asking for the bounds then never costs more than the cuts since the last time did.
        if self.thins and self._written > np.count_nonzero(self.free):
            self.free[self.free] = self.native.upper_bounds(self.x[self.free]) > 0
            self._written = 0

    def row(self, cut: Cut) -> SparseRow:
        arcs = np.asarray(cut.arcs, np.int64)
        activity = float(self.point[arcs].sum())
        sign, side = (1.0, cut.lower) if activity < cut.lower else (-1.0, -cut.upper)
        kept, coefficients, shift = _shortest_form(
            self.graph, arcs, sign, self.free, self.core, self._count
        )
        self._written += len(kept)
        # The in-degrees hold only within a tolerance, which must not hide the violation.
        if side - sign * activity <= CUT_TOLERANCE * abs(shift):
            return SparseRow(self.x[arcs], np.ones(len(arcs)), cut.lower, cut.upper)
        return SparseRow(self.x[kept], coefficients, side - shift, math.inf)


@kernel
def _shortest_form(
    graph: Graph, arcs: Ints, sign: float, free: Flags, core: Flags, count: Ints
) -> tuple[Ints, Floats, float]:
    """Terms and a constant whose sum is at least `sign` times the sum of x over `arcs`.

    `count` is zeros, and is left so.
    """
    entered, room = ints(graph.size, 0), 0
    for arc in arcs:
        head = graph.head[arc]
        room += 0 if entered[head] else graph.start[head + 1] - graph.start[head]
        count[arc], entered[head] = count[arc] + 1, 1
    kept, coefficients = np.empty(room, np.int64), np.empty(room)
    length, shift = 0, 0.0
    for head in range(graph.size):
        if not entered[head]:
            continue
        saving = 0
        for arc in range(graph.start[head], graph.start[head + 1]):
            if free[arc]:
                own, other = sign * count[arc], sign * (count[arc] - 1)
                saving += own > 0 or (own < 0 and core[arc])
                saving -= other > 0 or (other < 0 and core[arc])
        offset = 1 if saving > 0 else 0
        shift += sign * offset
        for arc in range(graph.start[head], graph.start[head + 1]):
            coefficient, count[arc] = sign * (count[arc] - offset), 0
            if free[arc] and (coefficient > 0 or (coefficient < 0 and core[arc])):
                kept[length], coefficients[length] = arc, coefficient
                length += 1
    return kept[:length], coefficients[:length], shift
