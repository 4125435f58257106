"""How to run a model."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from numbers import Integral, Real
from typing import Any

from pcarb.kernels.cores import usable_cores
from pcarb.problem.errors import InputError, unknown
from pcarb.problem.solution import RELAXATIONS

# SCIP adds its own offsets to a seed, in 32 bits.
_SEEDS = 2**30
_MOST_THREADS = 256


def thread_count(threads: int | str) -> int:
    """From a number, or "all" for the cores that this process may use."""
    if threads == "all":
        return min(usable_cores(), _MOST_THREADS)
    count = int(threads) if isinstance(threads, str) and threads.isdecimal() else threads
    if (
        isinstance(count, bool)
        or not isinstance(count, Integral)
        or not 0 < int(count) <= _MOST_THREADS
    ):
        raise InputError(f"threads must be from 1 to {_MOST_THREADS}, or 'all', not {threads!r}")
    return int(count)


@dataclass(frozen=True)
class Heuristic:
    """A model that runs first, for at most a `share` of the time limit, to find a start."""

    model: str
    options: Mapping[str, Any] = field(default_factory=dict)
    share: float = 0.1

    def __post_init__(self) -> None:
        if not isinstance(self.share, Real) or not 0 < self.share < 1:
            raise InputError(f"a heuristic's share must lie between 0 and 1, not {self.share!r}")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to run a model: its level, limits, seed, options and start.

    Limits are in seconds and megabytes; None is no limit. A start is parents or a heuristic. At the
    level `ip`, a run stops once its `gap`, a share of its tree's cost, is this small. The tree must
    have each link of `either_way`, in one direction or the other.
    """

    relaxation: str = "ip"
    time_limit: float | None = None
    memory_limit: float | None = None
    seed: int = 0
    options: Mapping[str, Any] = field(default_factory=dict)
    scip_parameters: Mapping[str, Any] = field(default_factory=dict)
    start: tuple[int, ...] | Heuristic | None = None
    verbose: bool = False
    gap: float | None = None
    threads: int = 1
    either_way: tuple[tuple[int, int], ...] = ()
    plain_scip: bool = False
    wants_point: bool = False
    scip_statistics_file: str | None = None

    @property
    def start_text(self) -> str | None:
        """What the record says of the start."""
        if isinstance(self.start, Heuristic):
            return json.dumps(asdict(self.start), sort_keys=True, default=repr)
        return None if self.start is None else "given"

    def __post_init__(self) -> None:
        # That level has no trees, and to prune by one would change the LP's value.
        if self.relaxation == "lp":
            object.__setattr__(self, "start", None)
        if self.relaxation not in RELAXATIONS:
            raise unknown("relaxation", self.relaxation, RELAXATIONS)
        if self.gap is not None and not (isinstance(self.gap, Real) and 0 <= float(self.gap) < 1):
            raise InputError(f"the gap is a share below 1, such as 0.01 for 1%, not {self.gap!r}")
        applies = self.gap and self.relaxation == "ip"
        object.__setattr__(self, "gap", float(self.gap or 0) if applies else None)
        if not isinstance(self.seed, Integral) or not 0 <= int(self.seed) < _SEEDS:
            raise InputError(f"the seed must be from 0 to {_SEEDS - 1}, not {self.seed!r}")
        object.__setattr__(self, "seed", int(self.seed))
        object.__setattr__(self, "either_way", tuple((a, b) for a, b in self.either_way))
        if not isinstance(self.plain_scip, bool):
            raise InputError(f"plain_scip is true or false, not {self.plain_scip!r}")
        object.__setattr__(self, "threads", thread_count(self.threads))
        for name in ("time_limit", "memory_limit"):
            limit = getattr(self, name)
            if limit is None:
                continue
            if not isinstance(limit, Real) or not float(limit) > 0:
                raise InputError(f"the {name.replace('_', ' ')} must be above 0, not {limit!r}")
            object.__setattr__(self, name, float(limit) if math.isfinite(limit) else None)
