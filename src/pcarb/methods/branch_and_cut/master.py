"""The LP over a few arcs and cuts, and the bound that its duals prove for all arcs."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from pcarb.graphs.graph import Graph, subgraph
from pcarb.inequalities.rows import ListedCut, LpPoint
from pcarb.kernels.jit import Flags, Floats, Ints
from pcarb.methods.branch_and_cut.cuts import MasterCut, SetCut, packed
from pcarb.methods.branch_and_cut.pricing import price, visit_crossing_arcs

Multipliers = Sequence[tuple[MasterCut, float]]

_ZERO = 1e-9
_AT_LOWER, _BASIC = 0, 1
_IDLE_SOLVES = 20
_IDLE_SOLVES_IF_TIMED = 2
_CROWDED = 3000
# The LP solver's tolerances are absolute, so it sees costs in a unit that keeps them below this.
_LARGEST_BITS = 20
_NO_ITERATION_LIMIT = 2**31 - 1


@dataclass(frozen=True)
class LpResult:
    """What one solve of the master LP shows.

    A tree of the node costs at least `bound` plus the `reduced` costs of its arcs.
    """

    value: float
    bound: float
    reduced: Floats
    entering: Ints
    point: LpPoint | None
    multipliers: Multipliers = ()


@dataclass(frozen=True)
class Basis:
    """An LP's basis, in terms that outlast its rows and columns: what is basic, and what tight."""

    first_columns: list[int]
    degree_rows: list[int]
    arcs: Ints
    tight: list[MasterCut]


class Master:
    """The restricted master LP, over some of the arcs and cuts.

    Its columns are an artificial one, a wait for each vertex if `timed`, and then arcs.

    The artificial column satisfies every row by itself, at more than any useful tree costs
    (`ceiling`), so the LP always has duals with which to price.
    """

    arcs: Ints  # in the LP, by column
    open: Flags  # which of them the current node allows
    cuts: list[MasterCut]

    def __init__(self, graph: Graph, ceiling: float, timed: bool) -> None:
        self.graph, self.ceiling = graph, ceiling
        bits = math.frexp(graph.cost.max(initial=0) or 1)[1]
        self.unit = 1.0 if 0 < bits <= _LARGEST_BITS else 2.0 ** (bits - _LARGEST_BITS)
        self.waits = graph.size if timed else 0
        self.idle_solves = _IDLE_SOLVES_IF_TIMED if timed else _IDLE_SOLVES
        self.first_arc = 1 + self.waits
        self.column = np.full(len(graph.cost), -1)
        self.in_lp = np.zeros(len(graph.cost), bool)
        self.work = 0.0  # in nanoseconds, roughly
        self._start_empty()

    def add_arcs(self, arcs: Ints) -> None:
        arcs = np.unique(arcs[~self.in_lp[arcs]])
        if not len(arcs):
            return
        first = len(self.arcs)
        self.column[arcs] = first + np.arange(len(arcs))
        self.in_lp[arcs] = True
        self.arcs = np.concatenate([self.arcs, arcs])
        self.open = np.concatenate([self.open, np.ones(len(arcs), bool)])
        columns = [[(head, 1.0)] for head in self.graph.head[arcs].tolist()]
        for row, entries in enumerate(self._arc_entries(self.cuts, first), self.graph.size):
            for position, coefficient in zip(*entries, strict=True):
                columns[position - self.first_arc - first].append((row, coefficient))
        self.lp.addCols(columns, (self.graph.cost[arcs] / self.unit).tolist())

    def add_cuts(self, cuts: Sequence[MasterCut]) -> None:
        if not cuts:
            return
        rows = [
            [
                (0, cut.rhs or _ZERO),
                *((1 + vertex, 1.0) for vertex in cut.waiting.tolist()),
                *zip(*entries, strict=True),
            ]
            for cut, entries in zip(cuts, self._arc_entries(cuts, 0), strict=True)
        ]
        self.lp.addRows(rows, [cut.rhs for cut in cuts])
        self.cuts.extend(cuts)

    def solve(self, low: Ints, high: Ints, seconds: float) -> LpResult:
        self._restrict(low, high)
        # A little late, since the LP's clock is coarse and an early stop would look like a failure.
        self.lp.setRealParam(SCIP_LPPARAM.LPTILIM, min(max(seconds, 0) + 0.1, 1e20))
        try:
            value = self.lp.solve() * self.unit
            solved = self.lp.isOptimal()
        except Exception:  # all that PySCIPOpt raises when the LP solver gives up
            solved = False
        self._count_work(500_000 + 10 * len(self.graph.cost))
        if not solved:
            # Zero duals are valid, and branching makes progress without an LP.
            bound, reduced, *_ = self._prove(low, high, np.zeros(len(self.cuts)))
            return LpResult(bound, bound, reduced, np.zeros(0, np.int64), None)
        primal, duals = np.array(self.lp.getPrimal()), np.array(self.lp.getDual()) * self.unit
        bound, reduced, entering, active = self._prove(low, high, duals[self.graph.size :])
        point = self._point(primal) if primal[0] < 1e-7 else None
        return LpResult(value, bound, reduced, entering, point, active)

    def basis(self) -> Basis:
        """Of the last solve."""
        columns, rows = self.lp.getBase()
        size, basic = self.graph.size, np.array(columns[self.first_arc :]) == _BASIC
        tight = [cut for cut, row in zip(self.cuts, rows[size:], strict=True) if row != _BASIC]
        return Basis(columns[: self.first_arc], rows[:size], self.arcs[basic], tight)

    def resume(self, basis: Basis) -> None:
        """Start the next solve from there, and bring back the arcs and cuts that it needs."""
        self.add_arcs(basis.arcs)
        present, tight = set(self.cuts), set(basis.tight)
        for cut in basis.tight:
            cut.idle = 0
        self.add_cuts([cut for cut in basis.tight if cut not in present])
        arcs = np.full(len(self.arcs), _AT_LOWER)
        arcs[self.column[basis.arcs]] = _BASIC
        self.lp.setBase(
            basis.first_columns + arcs.tolist(),
            basis.degree_rows + [_AT_LOWER if cut in tight else _BASIC for cut in self.cuts],
        )

    def estimates(self, ranges: Iterable[tuple[Ints, Ints]], iterations: int) -> list[float]:
        """The LP's value for each, after a few pivots and without pricing: guides, not bounds."""
        start, values = self.lp.getBase(), []
        self.lp.setIntParam(SCIP_LPPARAM.LPITLIM, iterations)
        for low, high in ranges:
            self._restrict(low, high)
            self.lp.setBase(*start)
            try:
                values.append(float(self.lp.solve()) * self.unit)
            except Exception:
                values.append(0.0)
            self._count_work(100_000)
        self.lp.setIntParam(SCIP_LPPARAM.LPITLIM, _NO_ITERATION_LIMIT)
        return values

    def drop_idle(self, reduced: Floats) -> None:
        """After a solve, rebuild without the long-idle cuts and the dearest arcs, if many."""
        size = self.graph.size
        patience = self.idle_solves if len(self.cuts) < _CROWDED else 1
        idle = np.array([cut.idle > patience for cut in self.cuts], bool)
        if idle.sum() < 30 + len(self.cuts) // 3 and len(self.arcs) < 12 * size + len(self.cuts):
            return
        column_status, row_status = map(np.array, self.lp.getBase())
        keep_cut = ~idle | (row_status[size:] != _BASIC)
        keep_arc = column_status[self.first_arc :] == _BASIC
        prices = np.where(self.open, reduced[self.arcs], np.inf)
        keep_arc[np.argsort(prices, kind="stable")[: 6 * size]] = True
        arcs, was_open = self.arcs[keep_arc], self.open[keep_arc]
        cuts = [cut for cut, keep in zip(self.cuts, keep_cut, strict=True) if keep]
        self.column[self.arcs], self.in_lp[self.arcs] = -1, False
        self._start_empty()
        self.add_arcs(arcs)
        self.add_cuts(cuts)
        order = np.argsort(arcs)
        self._set_open(was_open[order])
        arc_status = np.where(column_status[self.first_arc :][keep_arc][order] == _BASIC, _BASIC, 0)
        self.lp.setBase(
            [*column_status[: self.first_arc].tolist(), *arc_status.tolist()],
            [*row_status[:size].tolist(), *row_status[size:][keep_cut].tolist()],
        )

    def _count_work(self, overhead: float) -> None:
        rows = self.graph.size + len(self.cuts)
        self.work += (
            overhead + 2000 * rows + 55 * self.lp.getNIterations() * (rows + len(self.arcs) / 4)
        )

    def _start_empty(self) -> None:
        self.lp = LP()
        self.lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)
        # Well below the violation that separation asks for, so that no cut comes back.
        self.lp.setRealParam(SCIP_LPPARAM.FEASTOL, 1e-8)
        self.arcs = np.zeros(0, np.int64)
        self.open = np.zeros(0, bool)
        self.cuts = []
        self.lp.addCol([], 2 * self.ceiling / self.unit + 1)
        for _ in range(self.waits):
            self.lp.addCol([], 1 / self.unit)
        # In-degree rows. The root's is empty, and keeps row numbers equal to vertex numbers.
        degrees = [float(vertex != self.graph.root) for vertex in range(self.graph.size)]
        self.lp.addRows([[(0, 1.0)] if degree else [] for degree in degrees], degrees, degrees)

    def _arc_entries(
        self, cuts: Sequence[MasterCut], first: int
    ) -> Iterator[tuple[list[int], list[float]]]:
        """Each cut's LP columns and coefficients, among the arcs from position `first` on."""
        arcs = np.sort(self.arcs[first:])
        part, sets = subgraph(self.graph, arcs), packed([c for c in cuts if isinstance(c, SetCut)])
        listed = np.empty(np.diff(part.start)[sets.members].sum(), np.int64)
        no_duals, ranges = np.zeros(len(sets.target)), (part.start[:-1], part.start[1:])
        start = visit_crossing_arcs(part, *ranges, sets, no_duals, part.cost, listed).tolist()
        columns = (self.column[arcs[listed[: start[-1]]]] + self.first_arc).tolist()
        rows = (columns[low:high] for low, high in pairwise(start))
        listed_rows = self._listed_entries([c for c in cuts if isinstance(c, ListedCut)], first)
        for cut in cuts:
            if isinstance(cut, SetCut):
                row = next(rows)
                yield row, [1.0] * len(row)
            else:
                yield next(listed_rows)

    def _listed_entries(
        self, cuts: Sequence[ListedCut], first: int
    ) -> Iterator[tuple[list[int], list[float]]]:
        positions = self.column[np.concatenate([cut.arcs for cut in cuts])]
        new = np.flatnonzero(positions >= first)
        columns = (positions[new] + self.first_arc).tolist()
        coefficients = np.concatenate([cut.coefficients for cut in cuts])[new].tolist()
        start = new.searchsorted(np.cumsum([0, *(len(cut.arcs) for cut in cuts)])).tolist()
        for low, high in pairwise(start):
            yield columns[low:high], coefficients[low:high]

    def _restrict(self, low: Ints, high: Ints) -> None:
        heads = self.graph.head[self.arcs]
        self._set_open((low[heads] <= self.arcs) & (self.arcs < high[heads]))

    def _set_open(self, wanted: Flags) -> None:
        infinity = self.lp.infinity()
        for position in np.flatnonzero(wanted != self.open).tolist():
            self.lp.chgBound(self.first_arc + position, 0.0, infinity if wanted[position] else 0.0)
        self.open = wanted

    def _point(self, primal: Floats) -> LpPoint:
        x = primal[self.first_arc :]
        used = np.flatnonzero((x > _ZERO) & self.open)
        used = used[np.argsort(self.arcs[used])]
        return LpPoint(self.arcs[used], x[used], primal[1 : self.first_arc])

    def _prove(
        self, low: Ints, high: Ints, duals: Floats
    ) -> tuple[float, Floats, Ints, Multipliers]:
        active = []
        for cut, dual in zip(self.cuts, duals.tolist(), strict=True):
            cut.idle = 0 if dual > 1e-13 else cut.idle + 1
            if not cut.idle:
                active.append((cut, dual))
        pricing = self.in_lp, 1e-7 * self.unit
        return *lagrangian_bound(self.graph, low, high, active, self.ceiling, pricing), active


def lagrangian_bound(
    graph: Graph,
    low: Ints,
    high: Ints,
    active: Multipliers,
    ceiling: float = 0.0,
    pricing: tuple[Flags, float] | None = None,
) -> tuple[float, Floats, Ints]:
    """The bound of these multipliers, which holds however inexact they are, and the reduced costs.

    `pricing` is the LP's arcs and a tolerance, by which it also gives the arcs that should enter.
    """
    reduced, wait_price = graph.cost.copy(), np.ones(graph.size)
    terms = [dual * cut.rhs for cut, dual in active]
    bound, magnitude = sum(terms), sum(map(abs, terms))
    if listed := [(cut, dual) for cut, dual in active if isinstance(cut, ListedCut)]:
        cuts, weights = zip(*listed, strict=True)
        entries = np.concatenate([cut.coefficients for cut in cuts])
        reduced -= _totals([cut.arcs for cut in cuts], weights, entries, len(reduced))
        wait_price -= _totals([cut.waiting for cut in cuts], weights, 1.0, graph.size)
    sets = [cut for cut, _ in active if isinstance(cut, SetCut)]
    set_duals = np.array([dual for cut, dual in active if isinstance(cut, SetCut)])
    visit_crossing_arcs(graph, low, high, packed(sets), set_duals, reduced, np.zeros(0, np.int64))
    least, entering = price(low, high, reduced, *pricing or (np.ones(len(reduced), bool), 0.0))
    # The waits of a useful tree add up to at most the ceiling.
    bound += least + ceiling * wait_price.min(initial=0)
    return bound - 1e-14 * (magnitude + abs(least)), reduced, entering


def _totals(rows: list[Ints], duals: Sequence[float], entries: Floats | float, size: int) -> Floats:
    """For each column, the sum of its entries times their rows' duals."""
    weights = entries * np.repeat(duals, [len(row) for row in rows])
    return np.bincount(np.concatenate(rows), weights, size).astype(float, copy=False)
