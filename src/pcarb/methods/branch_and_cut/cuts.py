"""The rows of the master LP, each of the form: terms in x and in the waits >= `rhs`."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pcarb.graphs.graph import Graph, subgraph
from pcarb.graphs.jit import Flags, Floats, Ints
from pcarb.graphs.mincut import violated_sets

_MEMBERS_PER_ROUND = 60_000


@dataclass(frozen=True)
class Point:
    """An LP solution: the arcs with a positive value, in increasing order, and the waits."""

    arcs: Ints
    x: Floats
    wait: Floats

    @property
    def integral(self) -> bool:
        return bool(np.all((self.x < 1e-6) | (self.x > 1 - 1e-6)))


@dataclass(eq=False)
class SetCut:
    """The paper's inequality (3). Kept as its set, since it can count most of the arcs."""

    target: int
    inside: Flags
    idle: int = 0
    rhs: ClassVar[float] = 1.0
    waiting: ClassVar[Ints] = np.zeros(0, np.int64)


@dataclass(eq=False)
class WaitCut:
    """A row that lists its arcs; each vertex in `waiting` adds its wait once."""

    arcs: Ints
    coefficients: Floats
    waiting: Ints
    rhs: float
    idle: int = 0


Cut = SetCut | WaitCut


class SetSeparator:
    """Algorithm 1, with nested cuts."""

    def __init__(self, graph: Graph, depth: int) -> None:
        self.graph, self.depth = graph, depth
        order = np.argsort(-graph.precedes.sum(axis=1), kind="stable")
        self.targets = order[order != graph.root]

    def __call__(self, point: Point) -> list[Cut]:
        support = subgraph(self.graph, point.arcs)
        targets, sets = violated_sets(support, point.x, self.targets, 1e-6, self.depth)
        # A row is as long as its set is large, so a round takes the small ones, up to a budget.
        sizes = sets.sum(axis=1)
        by_size = np.argsort(sizes, kind="stable")
        chosen = np.sort(by_size[np.cumsum(sizes[by_size]) <= _MEMBERS_PER_ROUND])
        return [SetCut(int(targets[cut]), sets[cut].copy()) for cut in chosen]
