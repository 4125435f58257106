"""Costs in a unit that suits a solver's tolerances."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pcarb.problem.instance import Instance

_DECIMALS = 9
_LARGEST_WHOLE = 1e6


@dataclass(frozen=True)
class Scale:
    """A scaled cost is the user's times `multiplier`, over `divisor`."""

    multiplier: float
    divisor: float
    whole: bool

    def apply(self, instance: Instance) -> Instance:
        if self.multiplier == self.divisor:
            return instance
        costs = instance.costs * self.multiplier / self.divisor
        return replace(instance, costs=np.rint(costs) if self.whole else costs)

    def undo(self, value: float) -> float:
        return value * self.divisor / self.multiplier


def choose_scale(instance: Instance) -> Scale:
    """Whole numbers with no common factor where the costs allow; else a power of two."""
    costs = instance.costs
    largest = costs.max(initial=0)
    for decimals in range(_DECIMALS + 1):
        multiplier = 10.0**decimals
        if decimals and largest * multiplier > _LARGEST_WHOLE:
            break
        whole = np.rint(costs * multiplier)
        if np.array_equal(whole / multiplier, costs):
            return Scale(multiplier, max(1, int(np.gcd.reduce(whole.astype(np.int64)))), True)
    typical = float(np.median(costs[costs > 0]))
    exponent = min(7 - math.frexp(typical)[1], 29 - math.frexp(largest)[1], 1000)
    return Scale(2.0**exponent, 1, False)
