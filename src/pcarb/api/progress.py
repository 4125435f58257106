"""One line on standard error that follows a long solve."""

import math
import sys

from pcarb.runner.outcome import Outcome

_QUIET_SECONDS = 1.0
_REFRESH_SECONDS = 0.25
_ERASE_LINE = "\r\x1b[K"


class ProgressLine:
    def __init__(self, enabled: bool) -> None:
        self.due = _QUIET_SECONDS if enabled else math.inf
        self.shown = False

    def __call__(self, outcome: Outcome) -> None:
        if outcome.seconds < self.due:
            return
        self.due, self.shown = outcome.seconds + _REFRESH_SECONDS, True
        tree, bound = (
            f"{value:.10g}" if math.isfinite(value) else "-"
            for value in (outcome.objective, outcome.bound)
        )
        gap = "-" if outcome.gap is None else f"{outcome.gap:.2%}"
        line = f"{outcome.seconds:6.1f} s   tree {tree}   bound {bound}   gap {gap}"
        print(_ERASE_LINE + line, end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self.shown:
            print(_ERASE_LINE, end="", file=sys.stderr, flush=True)
