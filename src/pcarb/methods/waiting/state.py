"""What the units of one run share."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from pcarb.graphs.graph import in_r, precedence_table
from pcarb.graphs.ties import Ties, ties_of
from pcarb.graphs.time_order import TimeOrder, time_order
from pcarb.kernels.jit import Floats
from pcarb.methods.parallel.search_state import SearchState
from pcarb.methods.pcmca.ascent import DualAscent
from pcarb.methods.waiting.settings import WaitingSettings
from pcarb.problem.relations import closure
from pcarb.run import Run

Made = TypeVar("Made")


class WaitingState(SearchState):
    """The search state of a waiting-time run, with its settings and what units derive from R."""

    def __init__(self, run: Run, settings: WaitingSettings) -> None:
        super().__init__(run)
        self.settings, self.ascent = settings, DualAscent(run.graph)
        self.small = self.graph.size <= settings.most_vertices_for_tables
        # No tree's arcs cost less.
        self.untimed_bound = self.ascent.bound
        self._made: dict[object, Any] = {}

    @cached_property
    def ties(self) -> Ties:
        return ties_of(self.graph.size, self.run.timing_pairs)

    @cached_property
    def order(self) -> TimeOrder:
        """For small instances only."""
        return time_order(self.graph)

    @cached_property
    def width(self) -> float:
        """The share of the vertices with which an average one has no order in time."""
        size, ends = self.graph.size, in_r(self.graph)
        table = closure(precedence_table(self.graph)[np.ix_(ends, ends)])
        # Each vertex also has an order with itself, and with the root.
        return float(1 - (np.count_nonzero(table | table.T) + 3 * size - 2) / size**2)

    @property
    def typical_span(self) -> float:
        run = self.run
        return (run.objective if run.solution else max(run.bound, 1)) / self.graph.size

    def local_spans(self) -> Floats:
        """For each vertex, the mean span of those that the best tree enters about when it does."""
        assert self.run.solution
        time, size = np.array(self.run.solution.entry_time), self.graph.size
        parent = np.maximum(self.run.solution.parent, 0)
        order = np.lexsort((self.order.rank, time))
        sums = np.append(0, np.cumsum(np.maximum(time - time[parent], 0)[order]))
        near = max(self.settings.neighbours_in_time, int(self.width * size / 2))
        low, high = (np.clip(np.argsort(order) + step, 0, size) for step in (-near, near + 1))
        means: Floats = (sums[high] - sums[low]) / (high - low)
        return np.maximum(means, self.typical_span / 5)

    def once(self, make: Callable[["WaitingState"], Made]) -> Made:
        """What several units need, made when the first asks for it."""
        if make not in self._made:
            self._made[make] = make(self)
        return self._made[make]

    def take_in_ascent(self) -> None:
        self.run.prove(self.ascent.bound)
        self.possible.learn(self.ascent.bound + self.ascent.reduced)
