"""What separators are given and what they yield."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import ExprCons

from pcarb.kernels.jit import Floats, Ints
from pcarb.scip.native import SparseRow, addresses_of

# Above SCIP's feasibility tolerance, or a row that it holds satisfied would come back for ever.
ROW_TOLERANCE, CUT_TOLERANCE = 2e-6, 1e-5


class Cut(NamedTuple):
    """An inequality on x: `lower` <= the sum over `arcs` <= `upper`.

    Arcs are positions in `Formulation.arcs`.
    """

    arcs: Sequence[int] | Ints
    lower: float = -math.inf
    upper: float = math.inf


class Values:
    """The point to be separated.

    Call it with a variable or an expression for its value, or with a dictionary of them for a
    dictionary of values.
    """

    def __init__(self, scip: Any, solution: Any) -> None:
        self._scip, self._solution = scip, solution

    def __call__(self, term: Any) -> Any:
        if isinstance(term, Mapping):
            return {key: self(member) for key, member in term.items()}
        return self._scip.getSolVal(self._solution, term)


Separator = Callable[[Floats], Iterable[Cut]]
RowSeparator = Callable[[Values], Iterable[Any]]


@dataclass
class Separators:
    """A model's separators. Only those that are `strengthening` can be done without."""

    on_arcs: list[Separator] = field(default_factory=list)
    lazy: list[RowSeparator] = field(default_factory=list)
    strengthening: list[RowSeparator] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.on_arcs or self.lazy or self.strengthening)


def violated_rows(separators: Iterable[RowSeparator], value: Values) -> Iterator[SparseRow]:
    for separate in separators:
        for constraint in separate(value) or ():
            if not is_linear(constraint):
                raise TypeError(
                    "a row separator yields linear constraints such as d[t] >= d[s], "
                    f"not {constraint!r}"
                )
            factors = {term: c for term, c in constraint.expr.terms.items() if len(term)}
            terms = [c * value(term[0]) for term, c in factors.items()]
            activity, (lower, upper) = math.fsum(terms), sides(constraint)
            excess = max(lower - activity, activity - upper)
            if excess > ROW_TOLERANCE * max(1.0, abs(activity), *map(abs, terms)):
                addresses = addresses_of(term[0] for term in factors)
                yield SparseRow(addresses, np.array([*factors.values()], float), lower, upper)


def is_linear(constraint: Any) -> bool:
    return isinstance(constraint, ExprCons) and constraint.expr.degree() <= 1


def sides(constraint: Any) -> tuple[float, float]:
    # PySCIPOpt has moved the constant term to the sides, for which it has no public name.
    lower, upper = constraint._lhs, constraint._rhs
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
