"""Collect named arcs one at a time, so that a reader can say where a bad one stands."""

from collections.abc import Hashable, Iterable

import numpy as np

from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.limits import cost_fault, require_size


class NamedArcs:
    def __init__(self) -> None:
        self.position: dict[Hashable, int] = {}
        self.costs: dict[tuple[int, int], float] = {}
        self.precedences: list[tuple[int, int]] = []

    def add_vertex(self, name: Hashable) -> None:
        self.position.setdefault(name, len(self.position))
        require_size(len(self.position))

    def find(self, name: Hashable) -> int:
        if name not in self.position:
            raise InputError(f"unknown vertex {name!r}")
        return self.position[name]

    def add_arc(self, tail: Hashable, head: Hashable, cost: float) -> None:
        if fault := cost_fault(cost):
            raise InputError(f"the cost {cost:g} of the arc {tail!r} -> {head!r} {fault}")
        earlier = self.costs.setdefault((self.find(tail), self.find(head)), cost)
        if earlier != cost:
            raise InputError(
                f"the arc {tail!r} -> {head!r} is given twice, with costs {earlier:g} and {cost:g}"
            )

    def add_precedence(self, before: Hashable, after: Hashable) -> None:
        if before == after:
            raise InputError(f"vertex {before!r} cannot precede itself")
        self.precedences.append((self.find(before), self.find(after)))

    def never_entered(self) -> list[Hashable]:
        entered = {head for tail, head in self.costs if tail != head}
        return [name for name, vertex in self.position.items() if vertex not in entered]

    def instance(self, root: int) -> Instance:
        tails, heads = np.array(list(self.costs), np.int32).reshape(-1, 2).T
        costs, pairs = np.array(list(self.costs.values())), np.array(self.precedences, np.int32)
        return Instance(tuple(self.position), tails, heads, costs, pairs, root)


def named_arcs(instance: Instance) -> Iterable[tuple[Hashable, Hashable, float]]:
    columns = (instance.tails.tolist(), instance.heads.tolist(), instance.costs.tolist())
    return ((instance.names[i], instance.names[j], c) for i, j, c in zip(*columns, strict=True))


def named_precedences(instance: Instance) -> Iterable[tuple[Hashable, Hashable]]:
    return ((instance.names[s], instance.names[t]) for s, t in instance.precedences.tolist())
