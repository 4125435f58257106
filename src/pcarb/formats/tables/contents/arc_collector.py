"""Collect named arcs one at a time, so that a reader can say where a bad one stands."""

import math
from collections.abc import Hashable

import numpy as np

from pcarb.problem.errors import InputError, warn
from pcarb.problem.instance import Instance
from pcarb.problem.limits import cost_fault, require_size
from pcarb.problem.names import as_text, composed


class ArcCollector:
    """Collects the vertices and arcs of a file by their names.

    Of parallel arcs the cheapest counts, but one that we derive never overrules a given one.
    """

    def __init__(self) -> None:
        self.names: list[Hashable] = []
        self._exact: dict[Hashable, int] = {}
        self._by_text: dict[str, int] = {}
        self._costs: dict[tuple[int, int], float] = {}
        self._derived: dict[tuple[int, int], float] = {}
        self._loops = self._parallel = 0
        self._entered: set[int] = set()

    def add_vertex(self, name: Hashable, apart: bool = False) -> None:
        """A name that is another's as text is the same vertex, unless it is to be kept `apart`."""
        if name in self._exact:
            return
        new = len(self.names)
        known = self._by_text.setdefault(as_text(name), new)
        self._exact[name] = new if apart else known
        if apart or known == new:
            self.names.append(name)
            require_size(len(self.names))
        else:
            self.names[known] = composed(self.names[known])

    def find(self, name: Hashable, role: str = "") -> int:
        position = self._exact.get(name)
        if position is None and (position := self._by_text.get(as_text(name))) is None:
            raise InputError(f"{role}unknown vertex {name!r}")
        return position

    def add_arc(self, tail: Hashable, head: Hashable, cost: float, enters: bool = True) -> None:
        """An arc that is only the way back along a row does not count as one that `enters`."""
        if fault := cost_fault(cost):
            raise InputError(f"the cost {cost:g} of the arc {tail!r} -> {head!r} {fault}")
        arc = self.find(tail), self.find(head)
        if enters and arc[0] != arc[1]:
            self._entered.add(arc[1])
        self._loops += enters and arc[0] == arc[1]
        self._parallel += enters and arc[0] != arc[1] and arc in self._costs
        self._costs[arc] = min(cost, self._costs.get(arc, math.inf))

    def derive_arc(self, tail: Hashable, head: Hashable, cost: float) -> None:
        arc = self.find(tail), self.find(head)
        self._derived[arc] = min(cost, self._derived.get(arc, math.inf))

    def remarks(self) -> list[str]:
        """Of what was dropped or merged."""
        counts = {
            "loops dropped": self._loops,
            "parallel arcs merged into the cheapest": self._parallel,
        }
        derived, costs = self._derived, self._costs
        listed = [arc for arc in derived if arc in costs and arc[0] != arc[1]]
        dearer = [arc for arc in listed if costs[arc] > derived[arc]]
        counts["arcs that keep their own cost, though the opposite one is cheaper"] = len(dearer)
        # If every link is listed in both directions, that is plainly how the file is meant.
        if dearer and any(arc not in costs for arc in derived):
            warn_of_both_directions(*(self.names[end] for end in dearer[0]))
        return [f"{what}: {count}" for what, count in counts.items() if count]

    def never_entered(self) -> list[Hashable]:
        return [name for vertex, name in enumerate(self.names) if vertex not in self._entered]

    def instance(self, root: int) -> Instance:
        arcs = self._derived | self._costs
        tails, heads = np.array(list(arcs), np.int32).reshape(-1, 2).T
        costs, no_pairs = np.array(list(arcs.values())), np.zeros((0, 2), np.int32)
        return Instance(tuple(self.names), tails, heads, costs, no_pairs, root)


def warn_of_both_directions(one: Hashable, other: Hashable) -> None:
    warn(
        f"the link between {one!r} and {other!r} is listed in both directions, so each keeps its "
        "own cost. If those are two links that go both ways, drop the dearer"
    )
