"""Look for cores in windows of the order that grow, until one window holds all vertices."""

from collections.abc import Generator, Iterator

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.graphs.time_order import TimeOrder
from pcarb.kernels.jit import HalfInts, Ints
from pcarb.methods.waiting.bounds.cores.formula import MaxSatFormula
from pcarb.methods.waiting.bounds.cores.search import UNDECIDED, search
from pcarb.methods.waiting.bounds.cores.state import NONE
from pcarb.methods.waiting.settings import CoresSettings
from pcarb.problem.relations import reduction

_CONFLICTS_PER_STEP = 500
_WORK_PER_COUNT, _WORK_PER_SEARCH = 3.0, 120_000
_WORK_PER_VERTEX = 25_000


class CoreSearch:
    """A search for unsatisfiable cores, each of which raises the bound.

    `formula.bound` rises as `steps` goes on. If that ends with a `tree`, the tree meets it. A bound
    of `inf` says that no tree costs less than `to_beat`. After `Full` it still holds.
    """

    def __init__(
        self, graph: Graph, order: TimeOrder, to_beat: float, settings: CoresSettings
    ) -> None:
        self.graph, self.order, self.to_beat, self.settings = graph, order, to_beat, settings
        self.formula = MaxSatFormula(graph, order.rank)
        self.solver = self.formula.solver
        self.solver.counters["decay"] = self.settings.decay
        self.solver.counters["restart"] = self.settings.restart_after
        self.tree: Ints | None = None
        self.most_learnt = self.settings.most_learnt
        self.calls = self.visited = 0

    @property
    def conflicts(self) -> int:
        return int(self.solver.counters["conflicts"][0])

    @property
    def work(self) -> float:
        return float(
            _WORK_PER_COUNT * self.solver.counters["work"][0]
            + _WORK_PER_SEARCH * self.calls
            + _WORK_PER_VERTEX * self.visited
        )

    def steps(self) -> Iterator[None]:
        size, window, budget = self.graph.size, self.settings.first_window, self.settings.conflicts
        while self.tree is None and self.formula.bound < np.inf:
            span = min(int(window), size)
            stride = max(1, int(span * self.settings.stride))
            starts = [*range(0, size - span, stride), size - span]
            settled = 0
            for first in starts:
                settled += yield from self._exhaust(first, first + span - 1, budget)
                if self.formula.bound == np.inf:
                    return
            if settled < len(starts) / 2:
                budget *= 3
            else:
                window *= self.settings.growth

    def _exhaust(self, first: int, last: int, budget: int) -> Generator[None, None, bool]:
        """Pay for cores until the window has none; False if one search runs out of conflicts."""
        formula = self.formula
        self._enter(first, last)
        uncounted: list[list[int]] = []
        while formula.bound < np.inf:
            yield
            if formula.bound + 1 >= self.to_beat:
                while uncounted:
                    formula.count_excess(uncounted.pop())
                formula.harden()
            soft = np.fromiter(formula.soft, np.int32)
            soft = soft[(formula.first[soft] <= last) & (formula.last[soft] >= first)]
            result, before = UNDECIDED, self.conflicts
            for _ in range(0, budget, _CONFLICTS_PER_STEP):
                if (result := self._search(soft, _CONFLICTS_PER_STEP)) != UNDECIDED:
                    break
                yield
            if result == 0:
                formula.bound = np.inf
                return True
            if result > 0:
                core = yield from self._shrink(
                    (self.solver.clause[:result] >> 1).tolist(), self.conflicts - before
                )
                formula.relax_core(core)
                uncounted.append(core)
                continue
            # Cores that share no variable come first, since they need no counting.
            counted = any(len(core) > 1 for core in uncounted)
            while uncounted:
                formula.count_excess(uncounted.pop())
            if result == UNDECIDED:
                return False
            if not counted:
                if last - first + 1 == self.graph.size:
                    arcs = self.solver.vertex["parent"]
                    self.tree = np.where(arcs == NONE, -1, self.solver.variable["tail"][arcs])
                return True
        return False

    def _shrink(self, core: list[int], effort: int) -> Generator[None, None, list[int]]:
        """Try each variable's removal with a few conflicts, the latest first."""
        needed: list[int] = []
        core.sort()
        conflicts = int(
            np.clip(self.settings.shrink_share * effort, *self.settings.conflicts_to_shrink)
        )
        while core and len(core) + len(needed) > 1:
            yield
            tried = core.pop()
            result = self._search(np.array(needed + core, np.int32), conflicts)
            if result <= 0:
                needed.append(tried)
            else:
                left = set((self.solver.clause[:result] >> 1).tolist())
                core, needed = [v for v in core if v in left], [v for v in needed if v in left]
        return needed + core

    def _search(self, soft: HalfInts, conflicts: int) -> int:
        crowded = self.solver.counters["learnt"][0] > self.most_learnt
        if not self.formula.flush(self.settings.kept_glue if crowded else 0):
            return 0
        if crowded:
            self.most_learnt = (
                self.solver.counters["learnt"][0]
                + self.settings.most_learnt
                + int(self.settings.learnt_share * self.conflicts)
            )
        self.calls += 1
        return search(self.solver, (2 * soft + 1).astype(np.int32), conflicts)

    def _enter(self, first: int, last: int) -> None:
        """Only the window's vertices need a parent, and only they and their parents a time."""
        formula, graph, order = self.formula, self.graph, self.order
        inside = (first <= order.rank) & (order.rank <= last)
        playing = inside.copy()
        playing[graph.tail[inside[graph.head]]] = True
        vertices = np.flatnonzero(playing)
        self.visited += len(vertices)
        table = order.no_later[np.ix_(vertices, vertices)]
        np.fill_diagonal(table, False)
        before, after = np.nonzero(reduction(table))
        start = vertices[before].searchsorted(np.arange(graph.size + 1))
        overlaps = (formula.first[: formula.count] <= last) & (
            formula.last[: formula.count] >= first
        )
        self.solver.variable["decides"][: formula.count] = overlaps
        if not formula.flush(replay=True):
            formula.bound = np.inf
        self.solver.vertex["inside"] = inside
        self.solver = self.solver._replace(after_start=start, after=vertices[after])
