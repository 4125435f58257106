"""The best that a model's runs have shown, in the user's units."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from pcarb.problem.instance import Instance
from pcarb.problem.solution import PCMCA_WT, Solution
from pcarb.records.statistics import plain_figures
from pcarb.run import Run, best_timed
from pcarb.runner.outcome import Outcome
from pcarb.runner.scale import CostScale

# A bound may pass its own tree by this share before it counts as wrong.
_NOISE = 1e-6


class OutcomeTracker:
    """Turns a model's reports into outcomes in the user's units, and passes them on.

    `report` stops the run by returning True.
    """

    def __init__(self, report: Callable[[Outcome], object], gap: float | None) -> None:
        self.report, self.gap, self.started = report, gap, time.monotonic()
        self.outcome = Outcome()
        self.restored: Solution | None = None
        # Freeing a large model takes seconds, which should pass after the last report.
        self.last_run: Run | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def start_from(self, instance: Instance, problem: str, parent: Sequence[int]) -> None:
        """Keep a tree from outside the model, if it is the best and suits the problem."""
        solution = best_timed(instance, parent, problem == PCMCA_WT)
        if solution and solution.objective < self.outcome.objective:
            self.outcome = replace(self.outcome, solution=solution, seconds=self.seconds)
            self.report(self.outcome)

    def update(self, run: Run, scale: CostScale) -> None:
        outcome, seconds = self.outcome, self.seconds
        if run.solution and run.solution is not self.restored:
            self.restored, solution = run.solution, scale.restore(run.solution)
            # The run may not have been given the start. The same tree may differ by rounding.
            if solution.objective <= outcome.objective * (1 + 1e-12):
                outcome = replace(outcome, solution=solution)
        noisy = run.objective <= run.bound <= run.objective * (1 + _NOISE) + _NOISE * run.unit
        self.outcome = replace(
            outcome,
            bound=outcome.objective if noisy else max(outcome.bound, scale.undo(run.bound)),
            closed=run.closed,
            closed_at=min(outcome.closed_at, seconds) if run.closed else math.inf,
            nodes=run.nodes,
            cuts=run.cuts,
            source=run.source,
            threads=max(outcome.threads, run.used_threads),
            seconds=seconds,
            statistics=plain_figures(run.statistics),
            scip_statistics=run.scip_statistics,
        )
        if (
            self.gap
            and (gap := self.outcome.gap) is not None
            and 0 <= gap <= self.gap
            and not run.closed
        ):
            # Every model knows how to stop when its time is up.
            run.deadline = -math.inf
            reached = min(self.outcome.within_gap_at, seconds)
            self.outcome = replace(self.outcome, within_gap_at=reached)
        if self.report(self.outcome) is True:
            run.deadline = -math.inf

    def ended(self, status: str, message: str | None) -> Outcome:
        return replace(
            self.outcome, status=status, message=message, seconds=self.seconds, source=""
        )
