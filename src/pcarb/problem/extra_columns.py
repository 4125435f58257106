"""The columns of a user's table of links that pcarb does not need, to hand back with a tree."""

import pickle
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class ExtraColumns:
    """The columns of a table of links that no solve needs, kept to hand back with a tree.

    `packed` has each one's codes and values by its title, pickled to take a tenth of the memory.
    `ends` has each row's tail and head, and `costs` its cost that way and back, or NaN.
    `shapes` has each row's points from its tail to its head, if the links are lines on a map.
    """

    packed: bytes
    ends: NDArray[np.integer]
    costs: NDArray[np.float64]
    shapes: Sequence[NDArray[np.float64]] = ()

    def along(self, parent: Sequence[int], costs: Sequence[float]) -> dict[str, list[Any]]:
        """For each vertex, the cells of the row that gave its arc, or None if it has no parent."""
        rows = self._rows(parent, costs)
        return {
            title: [None if row < 0 else values[codes[row]] for row in rows]
            for title, (codes, values) in pickle.loads(self.packed).items()
        }

    def shapes_along(
        self, parent: Sequence[int], costs: Sequence[float]
    ) -> dict[int, NDArray[np.float64]]:
        """For each vertex whose link is a line, the points from its parent to it."""
        return {
            vertex: self.shapes[row][:: 1 if self.ends[row, 1] == vertex else -1]
            for vertex, row in enumerate(self._rows(parent, costs) if self.shapes else ())
            if row >= 0
        }

    def renumbered(self, position: NDArray[np.int64]) -> "ExtraColumns":
        """`position` has each vertex's new one, or -1."""
        ends = np.where(self.ends < 0, -1, position[self.ends])
        gone = (ends < 0).any(axis=1, keepdims=True)
        return replace(self, ends=ends, costs=np.where(gone, np.nan, self.costs))

    def _rows(self, parent: Sequence[int], costs: Sequence[float]) -> list[int]:
        above, cost, row_of = np.array(parent), np.array(costs), np.full(len(parent), -1)
        (tail, head), (forward, backward) = self.ends.T, self.costs.T
        # From the weakest claim to the strongest: a row that was only read both ways comes first.
        for start, end, own in (
            (head, tail, forward),
            (head, tail, backward),
            (tail, head, forward),
        ):
            rows = np.flatnonzero((above[end] == start) & (cost[end] == own))[::-1]
            row_of[end[rows]] = rows
        return row_of.tolist()
