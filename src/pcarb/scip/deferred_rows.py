"""A model's short inequalities, kept outside SCIP until a solution violates them.

A formulation has big-M rows for every arc, and all but a few are slack at any one LP point.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter
from typing import Any

import numpy as np
from pyscipopt import Expr, ExprCons, Model

from pcarb.kernels.jit import Floats, Ints, floats, kernel
from pcarb.scip.native import NativeScip, SparseRow
from pcarb.scip.rows import ROW_TOLERANCE, sides

_MOST_TERMS = 6
_FACTORS = attrgetter("vartuple")
# The methods of a PySCIPOpt model that use all its rows, or could take a variable from one.
_NEEDING_ALL_ROWS = (
    *("getConss", "getNConss", "writeProblem", "printProblem", "relax", "delVar"),
    *("presolve", "optimize", "optimizeNogil", "solveConcurrent"),
)


class DeferredRows:
    """The rows that are kept back from SCIP, as they are collected while the model is built."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.addresses, self.coefficients = array("q"), array("d")
        self.start, self.lower, self.upper = array("q", [0]), array("d"), array("d")

    def __len__(self) -> int:
        return len(self.lower)

    def take(self, constraint: Any, only_big_m: bool) -> bool:
        """Keep it if it is a short linear inequality that holds where all variables are 0.

        With `only_big_m`, one of its variables must be able to pass 1.
        """
        if type(constraint) is not ExprCons or not isinstance(constraint.expr, Expr):
            return False
        terms, (lower, upper) = constraint.expr.terms, sides(constraint)
        if len(terms) > _MOST_TERMS or not lower <= 0 <= upper or lower == upper:
            return False
        try:
            addresses = [variable.ptr() for (variable,) in map(_FACTORS, terms)]
        except ValueError:  # a product of variables
            return False
        if only_big_m and all(term[0].getUbOriginal() <= 1 for term in terms):
            return False
        self.addresses.fromlist(addresses)
        self.coefficients.extend(terms.values())
        self.start.append(len(self.addresses))
        self.lower.append(lower)
        self.upper.append(upper)
        return True


class RowPool:
    """The collected rows as a sparse matrix over the variables at `addresses`."""

    def __init__(self, rows: DeferredRows) -> None:
        self._entries = np.array(rows.addresses, np.int64)
        self.addresses, self._columns = np.unique(self._entries, return_inverse=True)
        self._coefficients, self._start = np.array(rows.coefficients), np.array(rows.start)
        self._lower, self._upper = np.array(rows.lower), np.array(rows.upper)

    def __len__(self) -> int:
        return len(self._lower)

    def __iter__(self) -> Iterator[SparseRow]:
        return map(self.row, range(len(self)))

    def row(self, number: int) -> SparseRow:
        part = slice(self._start[number], self._start[number + 1])
        sides = self._lower[number], self._upper[number]
        return SparseRow(self._entries[part], self._coefficients[part], *sides)

    def rows_with(self, addresses: Ints) -> Iterator[SparseRow]:
        entries = np.flatnonzero(np.isin(self._entries, addresses))
        return map(self.row, np.unique(self._start.searchsorted(entries, "right") - 1).tolist())

    def violated(self, values: Floats) -> Ints:
        """The numbers of the rows that these values of the variables break, worst first."""
        excess = _excess(
            self._start, self._columns, self._coefficients, self._lower, self._upper, values
        )
        rows = np.flatnonzero(excess > ROW_TOLERANCE)
        return rows[np.argsort(-excess[rows], kind="stable")]


class DeferringModel(Model):
    """A PySCIPOpt model that takes in its `deferred` rows once a model's own code needs them."""

    def __init__(self) -> None:
        super().__init__()
        self.deferred = DeferredRows()

    def add_deferred_rows(self) -> None:
        if len(self.deferred):
            self.add_rows(self.take_deferred_rows())

    def count_rows(self) -> int:
        """The deferred ones too, which stay so."""
        return int(Model.getNConss(self)) + len(self.deferred)

    def add_rows(self, rows: Iterable[SparseRow]) -> None:
        native = NativeScip(self)
        for row in rows:
            native.add_constraint(row, f"c{Model.getNConss(self) + 1}")

    def take_deferred_rows(self) -> RowPool:
        """From now on they are the caller's to enforce."""
        pool = RowPool(self.deferred)
        self.deferred.clear()
        return pool


def _with_all_rows(name: str) -> Callable[..., Any]:
    original = getattr(Model, name)

    def method(scip: DeferringModel, *arguments: Any, **keywords: Any) -> Any:
        scip.add_deferred_rows()
        return original(scip, *arguments, **keywords)

    return method


for _name in _NEEDING_ALL_ROWS:
    setattr(DeferringModel, _name, _with_all_rows(_name))


@kernel
def _excess(
    start: Ints, columns: Ints, coefficients: Floats, lower: Floats, upper: Floats, values: Floats
) -> Floats:
    """By how much each row is violated, as a share of its largest term."""
    excess = floats(len(lower), 0.0)
    for row in range(len(lower)):
        activity, scale = 0.0, 1.0
        for entry in range(start[row], start[row + 1]):
            term = coefficients[entry] * values[columns[entry]]
            activity, scale = activity + term, np.maximum(scale, np.abs(term))
        excess[row] = np.maximum(lower[row] - activity, activity - upper[row]) / scale
    return excess
