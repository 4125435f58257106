"""The rows of the master LP, each of the form: terms in x and in the waits >= `rhs`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from pcarb.graphs.graph import Graph, most_successors_first, subgraph
from pcarb.graphs.mincut import violated_sets
from pcarb.inequalities.rows import ListedCut, LpPoint, Reason
from pcarb.kernels.jit import Ints
from pcarb.methods.branch_and_cut.pricing import PackedSetCuts

_MEMBERS_PER_ROUND = 60_000


@dataclass(eq=False)
class SetCut:
    """The paper's inequality (3). Kept as its set, since it can count most of the arcs."""

    target: int
    members: Ints
    idle: int = 0
    rhs: ClassVar[float] = 1.0
    waiting: ClassVar[Ints] = np.zeros(0, np.int64)

    @property
    def reason(self) -> Reason:
        return "set", self.target, self.members


MasterCut = SetCut | ListedCut


def packed(cuts: Sequence[SetCut]) -> PackedSetCuts:
    return PackedSetCuts(
        np.array([cut.target for cut in cuts], np.int64),
        np.cumsum([0, *(len(cut.members) for cut in cuts)]),
        np.concatenate([np.zeros(0, np.int64), *(cut.members for cut in cuts)]),
    )


class SetSeparator:
    """Separates the set cuts by the paper's Algorithm 1, with nested cuts."""

    def __init__(self, graph: Graph, depth: int) -> None:
        self.graph, self.depth = graph, depth
        self.targets = most_successors_first(graph)

    def __call__(self, point: LpPoint) -> list[MasterCut]:
        support = subgraph(self.graph, point.arcs)
        sets = violated_sets(support, point.x, self.targets, 1e-6, self.depth)
        # A row is as long as its set is large, so a round takes the small ones, up to a budget.
        sizes = np.array([len(members) for _, members in sets], np.int64)
        by_size = np.argsort(sizes, kind="stable")
        chosen = np.sort(by_size[np.cumsum(sizes[by_size]) - sizes[by_size] <= _MEMBERS_PER_ROUND])
        return [SetCut(*sets[cut]) for cut in chosen]
