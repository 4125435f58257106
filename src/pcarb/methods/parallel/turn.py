"""What a search says of each of its turns."""

import math
from collections.abc import Generator
from typing import NamedTuple

from pcarb.methods.parallel.work_split import WorkSplit


class Turn(NamedTuple):
    """A search's work since its last turn, and the best bound that it has proved by itself.

    Work is counted and not timed, so that the machine's speed does not steer the run.
    """

    work: float
    bound: float = -math.inf
    # A search with nothing to do for now gives up its turn for this much work.
    idle: bool = False
    # A search that starts slowly, and suits the instance, asks for this share before it has gained.
    least_share: float = 0.0
    # With this, several workers can take part. A new one stops all but the first.
    split: WorkSplit | None = None
    # For the log, what it does next, if that has a name of its own.
    phase: str = ""


# A search works in short turns and reports to the run. If it ends, it returns the reason.
Search = Generator[Turn, None, str]
