"""What a run has shown, in the user's units of cost."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from pcarb.problem.checker import check
from pcarb.problem.errors import CheckError, SolverError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution
from pcarb.problem.what_if import WhatIf
from pcarb.records.record import REFUSALS
from pcarb.records.statistics import Figure, ScipStatistics
from pcarb.run import Point


@dataclass(frozen=True)
class Outcome:
    """What a run has shown so far: its best tree, its bound and its counts.

    `status` is None while the run goes on; `closed` says that its bound has met its tree.
    `closed_at` is when that first happened, and `within_gap_at` when the gap first was as small as
    the settings ask. `source` is the part of the model that last reported.
    """

    status: str | None = None
    message: str | None = None
    solution: Solution | None = None
    bound: float = -math.inf
    closed: bool = False
    closed_at: float = math.inf
    within_gap_at: float = math.inf
    nodes: int = 0
    cuts: int = 0
    seconds: float = 0.0
    peak_memory_mb: float = 0.0
    cpu_seconds: float = 0.0
    source: str = ""
    threads: int = 1
    statistics: Mapping[str, Figure] = field(default_factory=dict)
    scip_statistics: ScipStatistics | None = None
    point: Point | None = None

    @property
    def objective(self) -> float:
        return self.solution.objective if self.solution else math.inf

    @property
    def gap(self) -> float | None:
        if self.solution is None or not math.isfinite(self.bound):
            return None
        return (self.objective - self.bound) / self.objective if self.objective else 0.0

    def as_line(self) -> str:
        tree, bound = (
            f"{value:.10g}" if math.isfinite(value) else "-"
            for value in (self.objective, self.bound)
        )
        gap = "-" if self.gap is None else f"{self.gap:.2%}"
        return f"{self.seconds:7.2f} s   tree {tree}   bound {bound}   gap {gap}"


def confirm(
    instance: Instance,
    outcome: Outcome,
    time_limit: float | None = None,
    what_if: WhatIf | None = None,
) -> Outcome:
    """Check a finished run against the user's own instance, and say what it proves."""
    if outcome.status in REFUSALS:
        return replace(outcome, solution=None, bound=-math.inf, closed=False)
    if outcome.solution:
        try:
            check(instance, outcome.solution)
            if what_if:
                what_if.check(instance, outcome.solution.parent)
        except CheckError as error:
            raise SolverError(f"the model's tree fails the checker: {error}") from None
    if outcome.bound > outcome.objective * (1 + 1e-12):
        raise SolverError(
            f"the model's bound {outcome.bound:.12g} is above its own tree, "
            f"which costs {outcome.objective:.12g}"
        )
    limit = time_limit or math.inf
    if outcome.closed:
        outcome = replace(outcome, bound=outcome.objective)
        if outcome.status in ("interrupted", "memory_limit"):
            return outcome
        if outcome.closed_at <= limit:
            status = "optimal" if outcome.solution else "infeasible"
            seconds = outcome.seconds if outcome.seconds <= limit else outcome.closed_at
            return replace(outcome, status=status, message=None, seconds=seconds)
    elif outcome.within_gap_at < limit and outcome.status not in ("interrupted", "memory_limit"):
        seconds = outcome.seconds if outcome.seconds <= limit else outcome.within_gap_at
        return replace(outcome, status="gap_limit", message=None, seconds=seconds)
    if (outcome.closed or outcome.status in ("optimal", "root_solved")) and outcome.seconds > limit:
        return replace(outcome, status="time_limit", message="the proof came after the time limit")
    return outcome
