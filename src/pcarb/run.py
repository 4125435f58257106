"""One model's run on one instance: its settings, its clock, and the best that it has shown."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pcarb.graphs.graph import Graph, build_graph
from pcarb.graphs.jit import Ints, IntTable
from pcarb.graphs.timing import best_entry_times
from pcarb.problem.checker import check
from pcarb.problem.instance import Instance
from pcarb.problem.relations import reduction
from pcarb.problem.solution import PCMCA_WT, Solution

# With costs that are not whole numbers, "optimal" means within this share of the bound.
RELATIVE_GAP = 1e-7
_MB_WITHOUT_A_LIMIT = 4000


class Stop(Exception):
    """Ends a run at once, with a status and with what it has shown so far."""

    def __init__(self, status: str, message: str | None = None) -> None:
        super().__init__(status)
        self.status, self.message = status, message


@dataclass
class Run:
    """What a model is given, and where it reports trees and bounds.

    The costs of `instance` are the user's times one factor; so are all values reported here.
    """

    instance: Instance
    problem: str
    whole_costs: bool
    relaxation: str = "ip"
    seed: int = 0
    deadline: float = math.inf
    memory_limit: float | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    scip_parameters: Mapping[str, Any] = field(default_factory=dict)
    on_progress: Callable[["Run"], None] = lambda run: None
    solution: Solution | None = None
    bound: float = -math.inf
    nodes: int = 0
    cuts: int = 0
    keep_alive: list[object] = field(default_factory=list)

    @cached_property
    def graph(self) -> Graph:
        return build_graph(self.instance)

    @cached_property
    def timing_pairs(self) -> IntTable:
        """Precedences that imply all the others as constraints on times."""
        return np.argwhere(reduction(self.graph.precedes))

    @property
    def objective(self) -> float:
        """The cost of the best tree so far, or `inf`."""
        return self.solution.objective if self.solution else math.inf

    @property
    def cutoff(self) -> float:
        """A bound above this leaves no room for a better tree."""
        if self.whole_costs:
            return self.objective - 1 + _noise(self.objective)
        return self.objective * (1 - RELATIVE_GAP) - 1e-12

    @property
    def closed(self) -> bool:
        """Whether the best tree is proven optimal, or the instance infeasible."""
        return self.bound == math.inf or self.bound > self.cutoff

    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def check_time(self) -> None:
        """End the run with `time_limit` if its time is up."""
        if self.seconds_left() <= 0:
            raise Stop("time_limit")

    def require_memory(self, megabytes: float) -> None:
        """End the run with `too_large` if a model of this estimated size is not to be built."""
        allowed = self.memory_limit or _MB_WITHOUT_A_LIMIT
        if megabytes > allowed:
            raise Stop("too_large", f"the model would take more than {allowed:,.0f} MB")

    def offer(self, parent: Sequence[int] | Ints) -> float:
        """Check a tree, keep it if it is the best so far, and return its exact cost.

        The cost is `inf` for a tree that has no entry times. A tree that fails the checker in any
        other way raises `CheckError`.
        """
        tree = tuple(int(above) for above in parent)
        arc_cost = Solution(tree, 0).arc_costs(self.instance)
        solution = Solution(tree, math.fsum(arc_cost))
        check(self.instance, solution)
        if self.problem == PCMCA_WT:
            times = best_entry_times(np.array(tree), np.array(arc_cost), self.timing_pairs)
            if times is None:
                return math.inf
            spans = (times[j] - times[i] for j, i in enumerate(tree) if i >= 0)
            solution = Solution(tree, math.fsum(spans), tuple(times.tolist()))
        if solution.objective < self.objective:
            self.solution = solution
            self.on_progress(self)
        return solution.objective

    def prove(self, bound: float) -> None:
        """Report that no tree costs less than this; `inf` says that there is no tree."""
        if self.whole_costs and self.relaxation == "ip" and math.isfinite(bound):
            bound = math.ceil(bound - _noise(bound))
        if bound > self.bound:
            self.bound = float(bound)
            self.on_progress(self)


def _noise(value: float) -> float:
    """How far above a whole number a computed bound must lie to count as the next one."""
    return min(0.5, 1e-4 + 1e-10 * abs(value))
