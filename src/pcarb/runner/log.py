"""The lines of a verbose run."""

import math

from pcarb.runner.outcome import Outcome

# Once there are this many lines, a better bound alone gets one only every so many seconds.
_MANY_LINES, _PAUSE_SECONDS = 2000, 1.0


class VerboseLog:
    """Prints a line for each better tree and bound, with the unit that found it."""

    def __init__(self) -> None:
        self.lines, self.last = 0, Outcome(seconds=-math.inf)

    def note(self, outcome: Outcome) -> None:
        is_new = outcome.status or outcome.objective < self.last.objective
        # A solver that names no parts has a log of its own.
        named_bound = outcome.source and outcome.bound > self.last.bound
        due = outcome.seconds > self.last.seconds + _PAUSE_SECONDS
        if is_new or due or (named_bound and self.lines < _MANY_LINES):
            self.lines, self.last = self.lines + 1, outcome
            by = outcome.source and f"   by {outcome.source}"
            print(f"pcarb: {outcome.as_line()}   {outcome.nodes} nodes   {outcome.cuts} cuts{by}")
