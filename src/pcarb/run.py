"""One model's run on one instance: its settings, its clock, and the best that it has shown."""

import math
import time
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from pcarb.graphs.graph import Graph, build_graph
from pcarb.kernels.jit import Ints, IntTable
from pcarb.problem.checker import check
from pcarb.problem.instance import Instance
from pcarb.problem.relations import binding_pairs, essential_pairs
from pcarb.problem.solution import PCMCA_WT, Solution
from pcarb.records.statistics import ScipStatistics

# An LP's solution: by the variables' name and then by their key, the values that are not 0.
Point = dict[str, dict[Hashable, float]]

# With costs that are not multiples of a unit, "optimal" means within this share of the bound.
RELATIVE_GAP = 1e-7
_MB_WITHOUT_A_LIMIT = 4000


class Stop(Exception):
    """The exception that ends a run at once, with a status and what it has shown so far."""

    def __init__(self, status: str, message: str | None = None) -> None:
        super().__init__(status)
        self.status, self.message = status, message


@dataclass
class Run:
    """What a model is given, and where it reports trees and bounds.

    The costs of `instance` are the user's after scaling, and all values reported here are on that
    scale. `whole_costs` says that the costs are multiples of `unit`. If the user gave a start, it
    is `solution` from the outset, and `bound` is the best bound so far.

    `problem`, `relaxation`, `seed` and `options` say what to solve, and `verbose` whether to print
    a log. `nodes` and `cuts` are counters for the record. It also gets `statistics`, which is for
    the model's own numbers and short texts.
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
    unit: float = 1.0
    nodes: int = 0
    cuts: int = 0
    keep_alive: list[object] = field(default_factory=list)
    verbose: bool = False
    # For the log: the part of the model that is at work.
    source: str = ""
    # Also for the log: a value on this scale in the user's units.
    unscale: Callable[[float], float] = float
    offered_threads: int = 1
    used_threads: int = 1
    # Whether a formulation is to do without the help of the engine.
    plain_scip: bool = False
    statistics: dict[str, Any] = field(default_factory=dict)
    scip_statistics: ScipStatistics | None = None
    scip_statistics_file: str | None = None
    wants_point: bool = False
    point: Point | None = None

    @property
    def threads(self) -> int:
        """How many cores the model may use. One that never asks is recorded as using one."""
        self.used_threads = self.offered_threads
        return self.offered_threads

    @property
    def wants_trees(self) -> bool:
        """Whether the engine is to find trees for a formulation."""
        return not self.plain_scip and self.relaxation != "lp"

    @cached_property
    def graph(self) -> Graph:
        return build_graph(self.instance)

    @cached_property
    def timing_pairs(self) -> IntTable:
        """Precedences that imply all the others as constraints on times."""
        return essential_pairs(self.instance)

    @cached_property
    def binding_pairs(self) -> IntTable:
        """The same through hubs, where that spares listing the pairs of classes."""
        return binding_pairs(self.instance)

    @property
    def objective(self) -> float:
        """The cost of the best tree so far, or `inf`."""
        return self.solution.objective if self.solution else math.inf

    @property
    def cutoff(self) -> float:
        """A bound above this leaves no room for a better tree."""
        if self.whole_costs:
            return self.objective - self.unit * (1 - _noise(self.objective / self.unit))
        if self.solution is None:
            return math.inf
        return math.nextafter(self.objective * (1 - RELATIVE_GAP), -math.inf)

    @property
    def closed(self) -> bool:
        """Whether the best tree is proven optimal, or the instance infeasible."""
        return self.bound == math.inf or self.bound > self.cutoff

    def seconds_left(self) -> float:
        """Until the time limit; `inf` if there is none."""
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

        The root's parent is -1. The tree gets its best entry times.
        The cost is `inf` for a tree that has no entry times. A tree that fails the checker in any
        other way raises `CheckError`.
        """
        pairs = self.binding_pairs if self.problem == PCMCA_WT else None
        solution = evaluate(self.instance, parent, pairs)
        if solution is None:
            return math.inf
        if solution.objective < self.objective:
            self.solution = solution
            self.on_progress(self)
        return solution.objective

    def prove(self, bound: float) -> None:
        """Report that no tree costs less than this; `inf` says that there is no tree."""
        if math.isfinite(bound):
            bound = max(0.0, bound)
            if self.whole_costs and self.relaxation == "ip":
                bound = self.round_up(bound)
        if bound > self.bound:
            self.bound = float(bound)
            self.on_progress(self)

    def round_up(self, bound: float) -> float:
        """The next multiple of `unit`, unless the bound is above one only by rounding errors."""
        return self.unit * math.ceil(bound / self.unit - _noise(bound / self.unit))


def evaluate(
    instance: Instance, parent: Sequence[int] | Ints, timing_pairs: IntTable | None
) -> Solution | None:
    """A checked tree with its cost, and with its best times if there are pairs to time it by."""
    tree = np.asarray(parent if isinstance(parent, np.ndarray) else list(parent)).astype(np.int64)
    solution = Solution(tuple(tree.tolist()), 0)
    arc_cost = solution.arc_costs(instance)
    solution = Solution(solution.parent, math.fsum(arc_cost))
    check(instance, solution)
    if timing_pairs is None:
        return solution
    from pcarb.graphs.timing import best_entry_times  # a first PCMCA solve need not compile it

    times = best_entry_times(tree, np.array(arc_cost), timing_pairs)
    if times is None:
        return None
    spans = (times - times[tree])[tree >= 0]
    return Solution(solution.parent, math.fsum(spans.tolist()), tuple(times.tolist()))


def best_timed(instance: Instance, parent: Sequence[int] | Ints, timed: bool) -> Solution | None:
    """`evaluate`, for a single tree."""
    return evaluate(instance, parent, binding_pairs(instance) if timed else None)


def _noise(value: float) -> float:
    """How far above a whole number a computed bound must lie to count as the next one."""
    return min(0.5, 1e-4 + 1e-10 * abs(value))
