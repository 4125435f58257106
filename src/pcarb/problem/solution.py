"""A tree, with entry times where the problem has them."""

import math
from dataclasses import dataclass

import numpy as np

from pcarb.problem.instance import Instance

PCMCA = "pcmca"
PCMCA_WT = "pcmca-wt"
PROBLEMS = (PCMCA, PCMCA_WT)
RELAXATIONS = ("lp", "root", "ip")


@dataclass(frozen=True)
class Solution:
    """A claimed solution, listed by vertex position. Only `check` says whether it is one.

    The parent of a root, and of an optional vertex that is not used, is -1. `entry_time` is None
    for PCMCA.
    """

    parent: tuple[int, ...]
    objective: float
    entry_time: tuple[float, ...] | None = None

    @property
    def problem(self) -> str:
        return PCMCA if self.entry_time is None else PCMCA_WT

    def arc_costs(self, instance: Instance) -> list[float]:
        """The cost of the arc into each vertex; 0 for the root."""
        parent = np.array(self.parent)
        costs = instance.costs_between(parent, np.arange(len(parent)))
        return np.where(parent >= 0, costs, 0.0).tolist()

    def sources(self, instance: Instance) -> list[int]:
        """The root that serves each vertex; -1 for one that is not used."""
        parent = np.array(self.parent)
        top = np.where(parent >= 0, parent, np.arange(len(parent)))
        for _ in range(len(parent).bit_length()):
            top = top[top]
        return np.where(np.isin(top, instance.roots), top, -1).tolist()

    def waits(self, instance: Instance) -> list[float]:
        """The wait before each vertex; all 0 for PCMCA."""
        if (times := self.entry_time) is None:
            return [0.0] * len(self.parent)
        arrivals = (
            times[i] + cost if i >= 0 else 0.0
            for i, cost in zip(self.parent, self.arc_costs(instance), strict=True)
        )
        return [
            0.0 if math.isclose(entry, arrival, rel_tol=1e-12) else entry - arrival
            for entry, arrival in zip(times, arrivals, strict=True)
        ]
