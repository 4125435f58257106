"""The columns of a user's table of links that pcarb does not need, to hand back with a tree."""

import pickle
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


class ExtraColumns:
    """The columns of a table of links that no solve needs, kept to hand back with a tree.

    `ends` has each row's tail and head, and `costs` its cost that way and back, or NaN.
    """

    def __init__(
        self, columns: dict[str, list[Any]], ends: NDArray[np.int32], costs: NDArray[np.float64]
    ) -> None:
        # Packed, they take a tenth of the memory, and most solves never need them.
        self._packed, self._ends, self._costs = pickle.dumps(columns), ends, costs

    def along(self, parent: Sequence[int], costs: Sequence[float]) -> dict[str, list[Any]]:
        """For each vertex, the cells of the row that gave its arc. The root has None."""
        above, cost, row_of = np.array(parent), np.array(costs), np.full(len(parent), -1)
        (tail, head), (forward, backward) = self._ends.T, self._costs.T
        # From the weakest claim to the strongest: a row that was only read both ways comes first.
        for start, end, own in (
            (head, tail, forward),
            (head, tail, backward),
            (tail, head, forward),
        ):
            rows = np.flatnonzero((above[end] == start) & (cost[end] == own))[::-1]
            row_of[end[rows]] = rows
        return {
            title: [None if row < 0 else cells[row] for row in row_of.tolist()]
            for title, cells in pickle.loads(self._packed).items()
        }
