"""A point in the arcs and waits, and a row that may cut it off."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pcarb.kernels.jit import Floats, Ints

# From which a certificate's checker derives a cut: its kind, and then its vertices and numbers.
Reason = tuple[Any, ...]


@dataclass(frozen=True)
class LpPoint:
    """An LP solution: the arcs with a positive value, in increasing order, and the waits."""

    arcs: Ints
    x: Floats
    wait: Floats

    @property
    def integral(self) -> bool:
        return bool(np.all((self.x < 1e-6) | (self.x > 1 - 1e-6)))


@dataclass(eq=False)
class ListedCut:
    """A row: terms in these arcs, plus the wait of each vertex in `waiting`, are at least `rhs`."""

    arcs: Ints
    coefficients: Floats
    waiting: Ints
    rhs: float
    reason: Reason = ()
    idle: int = 0

    def violation(self, x: Floats, wait: Floats) -> float:
        return float(self.rhs - x[self.arcs] @ self.coefficients - wait[self.waiting].sum())
