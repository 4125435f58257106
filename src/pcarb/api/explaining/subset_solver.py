"""Solves of one network under parts of its precedences, within one time limit."""

import math
import time
from collections.abc import Collection
from dataclasses import replace

from tqdm import tqdm

from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.what_if import WhatIf
from pcarb.records.record import Record
from pcarb.runner import interrupts
from pcarb.runner.outcome import Outcome
from pcarb.runner.recording import solve_to_record
from pcarb.runner.registry import Model
from pcarb.runner.settings import Settings

_SHORTEST_SECONDS = 0.1


class SubsetSolver:
    """Solves one network under subsets of its precedences, within one time limit.

    A precedence goes by its row in the instance's. Ctrl-C uses up the time.
    """

    def __init__(
        self,
        instance: Instance,
        model: Model,
        settings: Settings,
        what_if: WhatIf,
        bar: "tqdm[None]",
    ) -> None:
        self.instance, self.model, self.settings = instance, model, settings
        self.what_if, self.bar, self.solves = what_if, bar, 0
        self.deadline = time.monotonic() + (settings.time_limit or math.inf)
        self.rows = frozenset(range(len(instance.precedences)))

    @property
    def seconds_left(self) -> float:
        return 0 if interrupts.received() else max(0.0, self.deadline - time.monotonic())

    def under(self, rows: Collection[int]) -> Instance:
        return replace(self.instance, precedences=self.instance.precedences[sorted(rows)])

    def solve(
        self,
        rows: Collection[int],
        share: float,
        start: tuple[int, ...] | None = None,
        gap: float | None = None,
    ) -> Record:
        """With this share of the time that is left."""
        seconds = max(share * self.seconds_left, _SHORTEST_SECONDS)
        settings = replace(self.settings, time_limit=seconds, gap=gap or self.settings.gap)
        settings = replace(settings, start=start or settings.start)
        record = solve_to_record(self.under(rows), self.model, settings, self._tick, self.what_if)
        if record.status == "refused":
            raise InputError(record.message)
        self.solves += 1
        return record

    def announce(self, task: str) -> None:
        self.bar.set_description_str(f"pcarb: {task}")

    def _tick(self, outcome: Outcome) -> None:
        self.bar.update(0)
