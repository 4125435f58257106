"""The branch and cut of `ascent` and `cycle`, less what is hard to justify, with a log."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from pcarb.inequalities.rows import LpPoint, Reason
from pcarb.kernels.jit import Floats, Ints
from pcarb.methods.branch_and_cut.cuts import MasterCut
from pcarb.methods.branch_and_cut.master import LpResult, Multipliers
from pcarb.methods.branch_and_cut.pricing import narrow
from pcarb.methods.branch_and_cut.tree_search import Node, TreeSearch


class BoundStep(NamedTuple):
    """Multipliers, each for the reason of that number, and the bound that they prove."""

    bound: float
    reasons: Ints
    multipliers: Floats


@dataclass(eq=False)
class ProofNode:
    """A node's best bound. Of two `children`, the first gives the `vertex` a parent in `tails`."""

    step: BoundStep | None = None
    vertex: int = -1
    tails: Ints | None = None
    children: list["ProofNode"] = field(default_factory=list)


class ReasonList:
    """Numbers the cuts' reasons. It holds no cut, since their rows would fill the memory."""

    def __init__(self) -> None:
        self.reasons: list[Reason] = []
        self._numbers: WeakKeyDictionary[MasterCut, int] = WeakKeyDictionary()

    def step(self, bound: float, multipliers: Multipliers) -> BoundStep:
        for cut, _ in multipliers:
            if cut not in self._numbers:
                self._numbers[cut] = len(self.reasons)
                self.reasons.append(cut.reason)
        numbers = np.array([self._numbers[cut] for cut, _ in multipliers], np.int64)
        return BoundStep(bound, numbers, np.array([value for _, value in multipliers]))


class ProvingSearch(TreeSearch):
    """A search in which a node drops arcs by its best LP alone, which is the one that is logged."""

    def __init__(self, *arguments: Any, reasons: ReasonList) -> None:
        super().__init__(*arguments)
        self.reasons, self.root = reasons, ProofNode()
        self._best: LpResult | None = None
        self.open.waiting[0].proof = self.root

    def use_bound(self, node: Node, relaxed: LpResult) -> None:
        super().use_bound(node, relaxed)
        if node.proof.step is None or relaxed.bound > node.proof.step.bound:
            node.proof.step = self.reasons.step(relaxed.bound, relaxed.multipliers)
            self._best = relaxed

    def drop_arcs(self, node: Node, relaxed: LpResult) -> None:
        """Not before the node's end."""

    def can_wait(self, node: Node) -> bool:
        return False

    def is_stalled(self, node: Node, point: LpPoint | None, values: list[float]) -> bool:
        """A tree's own cost is no reason, so its LP has to get there."""
        return not (point and point.integral) and super().is_stalled(node, point, values)

    def branch(self, node: Node, relaxed: LpResult) -> list[Node]:
        assert self._best
        if node.bound <= self.cutoff:
            narrow(node.low, node.high, self._best.reduced, self.cutoff - self._best.bound)
        children = super().branch(node, relaxed)
        for child in children:
            child.proof = ProofNode()
            node.proof.children.append(child.proof)
        if children and children[0].origin:
            split = children[0].origin[0]
            node.proof.vertex = split.vertex
            node.proof.tails = self.graph.tail[node.low[split.vertex] : split.arc]
        return children


def proved_by(root: ProofNode) -> float:
    """The least bound of a leaf, where a node has that of its parent too."""
    least, stack = math.inf, [(root, 0.0)]
    while stack:
        node, inherited = stack.pop()
        bound = max(inherited, node.step.bound if node.step else 0.0)
        stack += [(child, bound) for child in node.children]
        least = least if node.children else min(least, bound)
    return least
