"""Collect named vertices and their arcs, so that a reader can say where a bad one stands."""

from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcarb.problem.errors import InputError, warn
from pcarb.problem.instance import Instance
from pcarb.problem.limits import MAX_VERTICES, cost_fault, require_size
from pcarb.problem.names import as_text, composed

# An arc is a row as written, or the way back that the row gives too, or one that we derive.
AS_WRITTEN, WAY_BACK, DERIVED = range(3)


class ArcCollector:
    """Collects the vertices and arcs of a file by their names.

    Of parallel arcs the cheapest counts, but one that we derive never overrules a given one.
    """

    def __init__(self) -> None:
        self.names: list[Hashable] = []
        self._exact: dict[Hashable, int] = {}
        self._by_text: dict[str, int] = {}
        self._keys, self._costs, self._kinds = np.zeros(0, np.int64), np.zeros(0), np.zeros(0, int)

    def add_vertex(self, name: Hashable, apart: bool = False) -> int:
        """A name that is another's as text is the same vertex, unless it is to be kept `apart`."""
        if (known := self._exact.get(name)) is not None:
            return known
        new = len(self.names)
        known = self._by_text.setdefault(as_text(name), new)
        self._exact[name] = position = new if apart else known
        if position == new:
            self.names.append(name)
            require_size(new + 1)
        else:
            self.names[known] = composed(self.names[known])
        return position

    def find(self, name: Hashable, role: str = "") -> int:
        position = self._exact.get(name)
        if position is None and (position := self._by_text.get(as_text(name))) is None:
            raise InputError(f"{role}unknown vertex {name!r}")
        return position

    def arc(self, tail: Hashable, head: Hashable, cost: float) -> tuple[int, int, float]:
        """By its ends' positions, if it can be one."""
        if fault := cost_fault(cost):
            raise InputError(f"the cost {cost:g} of the arc {tail!r} -> {head!r} {fault}")
        return self.find(tail), self.find(head), cost

    def set_arcs(self, arcs: ArrayLike, kinds: ArrayLike = AS_WRITTEN) -> None:
        """From rows of tail, head and cost."""
        tails, heads, self._costs = np.asarray(arcs, float).reshape(-1, 3).T
        self._keys = (tails * MAX_VERTICES + heads).astype(np.int64)
        self._kinds = np.broadcast_to(kinds, len(tails))

    def never_entered(self) -> list[Hashable]:
        tails, heads = np.divmod(self._keys[self._kinds == AS_WRITTEN], MAX_VERTICES)
        entries = np.bincount(heads[tails != heads], minlength=len(self.names))
        return [self.names[vertex] for vertex in np.flatnonzero(entries == 0)]

    def instance(self, roots: Sequence[int]) -> tuple[Instance, list[str]]:
        """And remarks on what was dropped or merged."""
        order = np.argsort(2 * self._keys + (self._kinds == DERIVED), kind="stable")
        keys, costs, kinds = self._keys[order], self._costs[order], self._kinds[order]
        (tails, heads), first = np.divmod(keys, MAX_VERTICES), np.diff(keys, prepend=-1) != 0
        given, derived = (_least(costs, first, own) for own in (kinds != DERIVED, kinds == DERIVED))
        written = kinds == AS_WRITTEN
        merged = np.count_nonzero(written & ~first & (tails != heads))
        loops, tails, heads = (
            np.count_nonzero(written & (tails == heads)),
            tails[first],
            heads[first],
        )
        dearer = np.flatnonzero((derived < given) & (given < np.inf) & (tails != heads))
        # If every link is listed in both directions, that is plainly how the file is meant.
        if len(dearer) and given.max() == np.inf:
            warn_of_both_directions(self.names[tails[dearer[0]]], self.names[heads[dearer[0]]])
        counts = {
            "loops dropped": loops,
            "parallel arcs merged into the cheapest": merged,
            "arcs that keep their own cost, though the opposite one is cheaper": len(dearer),
        }
        arcs = tails, heads, np.where(given < np.inf, given, derived)
        whole = Instance(tuple(self.names), *arcs, tails[:0], roots[0], other_roots=(*roots[1:],))
        return whole, [f"{what}: {count}" for what, count in counts.items() if count]


def _least(
    costs: NDArray[np.float64], first: NDArray[np.bool_], counted: NDArray[np.bool_]
) -> NDArray[np.float64]:
    return np.minimum.reduceat(np.where(counted, costs, np.inf), np.flatnonzero(first))


def warn_of_both_directions(one: Hashable, other: Hashable) -> None:
    warn(
        f"the link between {one!r} and {other!r} is listed in both directions, so each keeps its "
        "own cost. If those are two links that go both ways, drop the dearer"
    )
