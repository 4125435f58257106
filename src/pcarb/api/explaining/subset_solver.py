"""Solves of one network under parts of its precedences, within one time limit."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from tqdm import tqdm

from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.successor_sets import Block, SuccessorSets
from pcarb.problem.what_if import WhatIf
from pcarb.records.record import Record
from pcarb.runner import interrupts
from pcarb.runner.outcome import Outcome
from pcarb.runner.recording import solve_to_record
from pcarb.runner.registry import Model
from pcarb.runner.settings import Settings

_SHORTEST_SECONDS, _LEAST_PAIRS_OF_CLASSES = 0.1, 100


class SubsetSolver:
    """Solves one network under subsets of its precedences, within one time limit.

    A *rule* is one precedence, or one class before another. Ctrl-C uses up the time.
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
        self.rules = instance.successors.blocks(_LEAST_PAIRS_OF_CLASSES)
        # The most by which a solve has passed its own limit, and how many have reached that.
        self.overrun, self.stopped = 0.0, 0

    @property
    def seconds_left(self) -> float:
        left = self.deadline - time.monotonic() - self.overrun
        return left if left > _SHORTEST_SECONDS and not interrupts.received() else 0

    @contextmanager
    def within(self, share: float) -> Iterator[None]:
        """The block has this share of the time that is left."""
        deadline = self.deadline
        self.deadline = (
            min(deadline, time.monotonic() + share * self.seconds_left + self.overrun)
            if share < 1
            else deadline
        )
        try:
            yield
        finally:
            self.deadline = deadline

    def under(self, rules: Sequence[Block]) -> Instance:
        if rules == self.rules:
            return self.instance
        return self.instance.changed(precedences=SuccessorSets.of_blocks(self.instance.size, rules))

    def solve(
        self,
        rules: Sequence[Block],
        share: float,
        start: tuple[int, ...] | None = None,
        gap: float | None = None,
    ) -> Record:
        """With this share of the time that is left."""
        seconds, began = max(share * self.seconds_left, _SHORTEST_SECONDS), time.monotonic()
        settings = replace(self.settings, time_limit=seconds, gap=gap or self.settings.gap)
        settings = replace(settings, start=start or settings.start)
        record = solve_to_record(self.under(rules), self.model, settings, self._tick, self.what_if)
        if record.status == "refused":
            raise InputError(record.message)
        self.solves, self.stopped = self.solves + 1, self.stopped + (record.status == "time_limit")
        self.overrun = max(self.overrun, time.monotonic() - began - seconds)
        return record

    def announce(self, task: str) -> None:
        self.bar.set_description_str(f"pcarb: {task}")

    def _tick(self, outcome: Outcome) -> None:
        self.bar.update(0)
