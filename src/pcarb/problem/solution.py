"""A tree, with entry times where the problem has them."""

from dataclasses import dataclass

PCMCA = "pcmca"
PCMCA_WT = "pcmca-wt"
PROBLEMS = (PCMCA, PCMCA_WT)
RELAXATIONS = ("lp", "root", "ip")


@dataclass(frozen=True)
class Solution:
    """A claimed solution, listed by vertex position. Only `check` says whether it is one.

    The root's parent is -1. `entry_time` is None for PCMCA.
    """

    parent: tuple[int, ...]
    objective: float
    entry_time: tuple[float, ...] | None = None

    @property
    def problem(self) -> str:
        return PCMCA if self.entry_time is None else PCMCA_WT
