"""Ways to follow a long solve: a line on standard error, or a function of the user's."""

import math
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from pcarb.runner.outcome import Outcome

_QUIET_SECONDS = 1.0
_REFRESH_SECONDS = 0.25
_ERASE_LINE = "\r\x1b[K"


@dataclass(frozen=True)
class Progress:
    """The best tree and bound after so many seconds. None stands for none yet."""

    seconds: float
    objective: float | None
    bound: float | None
    gap: float | None


class ProgressCalls:
    """A watcher that calls a function whenever the tree or the bound has changed."""

    def __init__(self, function: Callable[[Progress], object]) -> None:
        self.function, self.last = function, (math.inf, -math.inf)

    def __call__(self, outcome: Outcome) -> None:
        if (outcome.objective, outcome.bound) != self.last:
            self.last = outcome.objective, outcome.bound
            objective, bound = (value if math.isfinite(value) else None for value in self.last)
            self.function(Progress(outcome.seconds, objective, bound, outcome.gap))


class ProgressLine:
    """A watcher that keeps one line of progress on standard error."""

    def __init__(self, enabled: bool) -> None:
        self.due = _QUIET_SECONDS if enabled else math.inf
        self.shown = False

    def __call__(self, outcome: Outcome) -> None:
        if outcome.seconds >= self.due:
            self.due, self.shown = outcome.seconds + _REFRESH_SECONDS, True
            _show(outcome.as_line())

    def erase(self) -> None:
        if self.shown:
            _show("")


def _show(line: str) -> None:
    with suppress(OSError):  # the terminal may be gone
        print(_ERASE_LINE + line, end="", file=sys.stderr, flush=True)
