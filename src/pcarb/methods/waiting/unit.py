"""What a unit of the waiting-time method is, and what all units share."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pcarb.graphs.time_order import TimeOrder, time_order
from pcarb.kernels.jit import Ints
from pcarb.methods.waiting.settings import MOST_VERTICES_FOR_TABLES, SWEEP
from pcarb.run import Run

# The work for which a unit that is waiting for something gives up its turn.
PAUSE = 1e7


class Step(NamedTuple):
    """A unit's work since its last step, and the best bound that it has proved by itself.

    Work is counted and not timed, so that a seed gives the same run on any machine.
    """

    work: float
    bound: float = -math.inf
    # A unit with nothing to do yet gives up its turn for this much work.
    idle: bool = False
    # A unit that starts slowly, and suits the instance, is not yet judged by its gains.
    warming_up: bool = False


class Shared:
    """A unit that finds trees ends after `patience` full tries without a better one."""

    def __init__(self, run: Run, patience: float = math.inf) -> None:
        self.run, self.graph, self.patience = run, run.graph, patience
        self.random = np.random.default_rng(run.seed)
        # Parent arrays that bounds suggest. They may be no trees.
        self.hints: deque[Ints] = deque(maxlen=1)
        self.small = self.graph.size <= MOST_VERTICES_FOR_TABLES

    @cached_property
    def order(self) -> TimeOrder:
        """For small instances only."""
        return time_order(self.graph)

    @cached_property
    def width(self) -> float:
        """The number of vertices with which an average one has no order in time."""
        table = self.order.no_later
        return float(np.count_nonzero(~(table | table.T)) / self.graph.size)

    @property
    def typical_span(self) -> float:
        run = self.run
        return (run.objective if run.solution else max(run.bound, 1)) / self.graph.size

    @property
    def is_tiny(self) -> bool:
        """Whether it has so few vertices and units of time that the sweep is the best search."""
        short = self.run.whole_costs and self.run.objective <= SWEEP.dearest_tree
        return short and self.graph.size <= SWEEP.most_vertices

    def is_ordered(self, most_width_share: float) -> bool:
        return self.small and self.width <= most_width_share * self.graph.size

    def seed(self) -> int:
        return int(self.random.integers(2**62))


# A unit works in short steps and reports to the run. It ends when it has nothing more to add, which
# is at once on an instance that does not suit it.
Unit = Callable[[Shared], Iterator[Step]]
