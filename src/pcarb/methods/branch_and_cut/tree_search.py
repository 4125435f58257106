"""Best-first branch, cut and price, for either problem."""

import math
from collections.abc import Callable, Generator, Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pcarb.graphs.graph import parents
from pcarb.inequalities.rows import LpPoint
from pcarb.kernels.jit import Ints
from pcarb.methods.branch_and_cut.branching import Brancher, Split
from pcarb.methods.branch_and_cut.cuts import MasterCut, SetSeparator
from pcarb.methods.branch_and_cut.master import Basis, LpResult, Master
from pcarb.methods.branch_and_cut.pricing import narrow, raise_least_costs
from pcarb.methods.parallel.work_split import OpenNodes
from pcarb.problem.solution import PCMCA_WT
from pcarb.run import Run, Stop

# As a share of what the search has gained since its root.
_FAR_AHEAD = 0.03


@dataclass(order=True)
class Node:
    """A node of the search, in which vertex j takes its parent from the arcs `low[j]:high[j]`."""

    bound: float
    low: Ints = field(compare=False)
    high: Ints = field(compare=False)
    origin: tuple[Split, int] | None = field(default=None, compare=False)
    # Its parent's. Best-first search comes back to a node long after its cuts have left the LP.
    basis: Basis | None = field(default=None, compare=False)
    put_off: bool = field(default=False, compare=False)
    # Its place in the log of a search that keeps one.
    proof: Any = field(default=None, compare=False)


@dataclass(frozen=True)
class TailingOff:
    """When to stop cutting a node: `rounds` rounds have closed less than `share` of its gap."""

    rounds: int
    share: float


class TreeSearch:
    """Searches the master's graph for trees better than the run's, and proves what it can.

    Of the trees that beat the run's, the graph must hold a best one, if there is any. Such a
    tree costs at least the `least_cost` of each of its arcs, which the caller may raise too.
    """

    def __init__(
        self,
        run: Run,
        master: Master,
        separate: Callable[[LpPoint, bool], list[MasterCut]],
        find_tree: Callable[[LpResult], None],
        at_root: TailingOff,
        at_nodes: TailingOff,
    ) -> None:
        self.run, self.master, self.graph = run, master, master.graph
        self.separate, self.find_tree = separate, find_tree
        self.at_root, self.at_nodes = at_root, at_nodes
        self.set_cuts = SetSeparator(master.graph, 1)
        self.brancher = Brancher(master)
        self.bound, self.root_bound, self.nodes = -math.inf, 0.0, 0
        self.least_cost = np.zeros(len(master.graph.cost))
        start = master.graph.start
        self.open = OpenNodes(Node(0.0, start[:-1].copy(), start[1:].copy()))

    @property
    def cutoff(self) -> float:
        return min(self.run.cutoff, self.master.ceiling)

    def steps(self) -> Iterator[bool]:
        """Search to the end of the run's level, pausing before each LP so that others can work.

        Yields whether it is idle, since other workers have all the nodes.
        """
        while not self.run.closed:
            node = self.open.take()
            if node and node.bound <= self.cutoff:
                self.run.nodes, self.nodes = self.run.nodes + 1, self.nodes + 1
                relaxed = yield from self._solve(node)
                if relaxed and self.run.relaxation != "ip":
                    self._finish_root(node, relaxed)
                    return
                if relaxed:
                    for child in self.branch(node, relaxed):
                        self.open.add(child)
            self.open.current = None
            self._prove()
            if node is None:
                if self.open.bound == math.inf:
                    return
                yield True

    def _finish_root(self, node: Node, relaxed: LpResult) -> None:
        if node.bound <= self.cutoff and relaxed.point is None:
            self.run.check_time()
            if self.run.relaxation == "lp":
                raise Stop("solver_failed", "the LP solver gave up on numerical trouble")
        if self.run.wants_point and (point := relaxed.point):
            ends = zip(
                *(own[point.arcs].tolist() for own in (self.graph.tail, self.graph.head)),
                strict=True,
            )
            waits: dict[Hashable, float] = {
                j: self.run.unscale(w) for j, w in enumerate(point.wait.tolist()) if w > 1e-9
            }
            self.run.point = {"x": dict(zip(ends, point.x.tolist(), strict=True)), "w": waits}
        if self.run.relaxation == "root":
            self.find_tree(relaxed)

    def _prove(self) -> None:
        bound = self.bound = self.open.bound
        self.run.prove(bound if bound <= self.cutoff else self.run.objective)

    def _solve(self, node: Node) -> Generator[bool, None, LpResult | None]:
        """None if the node is put off, or stays with the worker of which this is a copy."""
        run, master = self.run, self.master
        is_root = node.origin is None
        parent_bound, values = node.bound, []
        if node.basis:
            master.resume(node.basis)
        narrow(node.low, node.high, self.least_cost, self.cutoff)
        while True:
            yield False
            if self.open.current is not node:
                return None
            run.check_time()
            relaxed = master.solve(node.low, node.high, run.seconds_left())
            self.use_bound(node, relaxed)
            self._prove()
            point = relaxed.point
            if node.bound > self.cutoff or run.closed:
                break
            if point and self.can_wait(node):
                self._learn_from(node, parent_bound)
                node.basis, node.put_off = master.basis(), True
                self.open.add(node)
                return None
            values.append(relaxed.value)
            stalled = self.is_stalled(node, point, values)
            cuts = self.separate(point, is_root) if point and not stalled else []
            if point and run.relaxation != "lp":
                if point.integral and (stalled or not cuts or master.waits):
                    cuts = self._offer_if_tree(point) or cuts
                elif is_root and len(values) % 4 == 1:
                    self.find_tree(relaxed)
            if run.relaxation != "lp":
                self.drop_arcs(node, relaxed)
            if point:
                master.drop_idle(relaxed.reduced)
            if not cuts and not len(relaxed.entering):
                break
            run.cuts += len(cuts)
            master.add_arcs(relaxed.entering)
            master.add_cuts(cuts)
        self._learn_from(node, parent_bound)
        if is_root:
            self.root_bound = node.bound
        return relaxed

    def use_bound(self, node: Node, relaxed: LpResult) -> None:
        node.bound = max(node.bound, relaxed.bound)

    def drop_arcs(self, node: Node, relaxed: LpResult) -> None:
        if node.origin is None:
            raise_least_costs(node.low, node.high, relaxed.bound, relaxed.reduced, self.least_cost)
        narrow(node.low, node.high, relaxed.reduced, self.cutoff - relaxed.bound)

    def is_stalled(self, node: Node, point: LpPoint | None, values: list[float]) -> bool:
        own = self.at_root if node.origin is None else self.at_nodes
        return len(values) > own.rounds and (
            abs(values[-1] - values[-1 - own.rounds]) <= own.share * abs(self.cutoff - values[-1])
        )

    def can_wait(self, node: Node) -> bool:
        """Whether the search will not reach the node's bound for long. Its time may be up first."""
        # A PCMCA search mostly runs to its end, and would only solve the node twice.
        if not self.open.waiting or node.put_off or self.run.problem != PCMCA_WT:
            return False
        lowest = min(self.open.waiting[0].bound, self.open.bound_elsewhere)
        return node.bound > lowest + _FAR_AHEAD * (lowest - self.root_bound)

    def _learn_from(self, node: Node, parent_bound: float) -> None:
        if node.origin and not node.put_off:
            self.brancher.learn(*node.origin, min(node.bound, self.cutoff) - parent_bound)

    def _offer_if_tree(self, point: LpPoint) -> list[MasterCut]:
        """Offer an integral point, or else return the cuts that show it to be no valid tree."""
        arcs = point.arcs[point.x > 0.5]
        cuts = self.set_cuts(LpPoint(arcs, np.ones(len(arcs)), point.wait))
        if not cuts:
            self.run.offer(parents(self.graph, arcs))
        return cuts

    def _solve_leaf(self, node: Node) -> None:
        """The node has one arc left for each vertex."""
        arcs = node.low[node.high > node.low]
        self._offer_if_tree(LpPoint(arcs, np.ones(len(arcs)), np.zeros(0)))

    def branch(self, node: Node, relaxed: LpResult) -> list[Node]:
        if relaxed.point and node.bound <= self.cutoff:
            self.find_tree(relaxed)
        room = self.cutoff - node.bound
        if room < 0:
            return []
        basis = self.master.basis() if relaxed.point else None
        split = self.brancher.choose(relaxed.point, relaxed.value, room, node.low, node.high)
        if split is None:
            self._solve_leaf(node)
            return []
        return [
            Node(node.bound, *split.side(side, node.low, node.high), (split, side), basis)
            for side in (0, 1)
        ]
