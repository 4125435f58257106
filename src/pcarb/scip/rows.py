"""What separators are given and what they yield."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, count
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from pyscipopt import ExprCons

from pcarb.kernels.jit import Floats, Ints
from pcarb.scip.native import SparseRow, addresses_of

# Above SCIP's feasibility tolerance, or a row that it holds satisfied would come back for ever.
ROW_TOLERANCE, CUT_TOLERANCE = 2e-6, 1e-5
DEFERRED = "deferred rows"
_ROW_NAME = re.compile(r"#\d+")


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


@dataclass(eq=False)
class NamedSeparator:
    """A separator with its counts. `find` is a `Separator` if `on_arcs`, and else yields rows.

    Only one that is not `lazy` can be done without. A `log`, if there is one, gets all it finds.
    One that `needs_lp` reads the LP's solution itself, and so cannot check another.
    """

    name: str
    find: Callable[[Any], Iterable[Any]]
    on_arcs: bool = False
    lazy: bool = True
    needs_lp: bool = False
    calls: int = 0
    cuts: int = 0
    seconds: float = 0.0
    log: list[Any] | None = None

    def __call__(self, point: Any) -> Iterator[Any]:
        """Its time leaves out what the caller does with each row."""
        self.calls, began = self.calls + 1, perf_counter()
        try:
            for row in self.find(point):
                self.seconds += perf_counter() - began
                if self.log is not None:
                    self.log.append(row)
                yield row
                began = perf_counter()
        except Exception as error:
            error.add_note(f"in the separator {self.name!r}")
            raise
        self.seconds += perf_counter() - began


@dataclass
class Separators:
    """A model's `own` separators, and the engine's one of its deferred rows."""

    own: list[NamedSeparator] = field(default_factory=list)
    deferred: NamedSeparator | None = None

    @property
    def all(self) -> list[NamedSeparator]:
        return self.own + ([self.deferred] if self.deferred else [])

    def add(self, separator: NamedSeparator) -> None:
        name, taken = separator.name, {DEFERRED, *(own.name for own in self.own)}
        numbered = (f"{name} {number}" for number in count(2))
        separator.name = next(own for own in chain([name], numbered) if own not in taken)
        self.own.append(separator)

    def row_name(self, separator: NamedSeparator) -> bytes:
        """By which the rows of SCIP's LP tell where they are from."""
        return b"#%d" % self.all.index(separator)

    def name_of(self, row_name: str) -> str:
        return self.all[int(row_name[1:])].name if _ROW_NAME.fullmatch(row_name) else row_name


def name_of(function: Any) -> str:
    plain = getattr(function, "func", function)
    return str(getattr(plain, "__name__", type(plain).__name__)).strip("<>")


def violated_rows(separate: RowSeparator, value: Values) -> Iterator[SparseRow]:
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
