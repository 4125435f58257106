"""What separators are given and what they yield."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyscipopt import ExprCons

from pcarb.kernels.jit import Floats, Ints

# Above SCIP's feasibility tolerance, or a row that it holds satisfied would come back for ever.
ROW_TOLERANCE = 2e-6


class Cut(NamedTuple):
    """lower <= the sum of x over `arcs` <= upper. Arcs are positions in `Formulation.arcs`."""

    arcs: Sequence[int] | Ints
    lower: float = -math.inf
    upper: float = math.inf


class Row(NamedTuple):
    """lower <= the sum of `coefficients` times `variables` <= upper."""

    variables: list[Any]
    coefficients: list[float]
    lower: float
    upper: float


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


def violated_rows(separators: Iterable[RowSeparator], value: Values) -> Iterator[Row]:
    for separate in separators:
        for row in map(_as_row, separate(value) or ()):
            terms = [c * value(v) for v, c in zip(row.variables, row.coefficients, strict=True)]
            activity = math.fsum(terms)
            excess = max(row.lower - activity, activity - row.upper)
            if excess > ROW_TOLERANCE * max(1.0, abs(activity), *map(abs, terms)):
                yield row


def _as_row(constraint: Any) -> Row:
    if not isinstance(constraint, ExprCons) or constraint.expr.degree() > 1:
        raise TypeError(
            f"a row separator yields linear constraints such as d[t] >= d[s], not {constraint!r}"
        )
    # PySCIPOpt has moved the constant term to the sides, for which it has no public name.
    terms = [(term[0], c) for term, c in constraint.expr.terms.items() if len(term)]
    lower, upper = constraint._lhs, constraint._rhs
    return Row(
        [variable for variable, _ in terms],
        [coefficient for _, coefficient in terms],
        -math.inf if lower is None else lower,
        math.inf if upper is None else upper,
    )
