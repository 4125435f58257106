"""How to run a model."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

from pcarb.problem.errors import InputError, unknown
from pcarb.problem.solution import RELAXATIONS

# SCIP adds its own offsets to a seed, in 32 bits.
_SEEDS = 2**30


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Limits are in seconds and megabytes; None is no limit."""

    relaxation: str = "ip"
    time_limit: float | None = None
    memory_limit: float | None = None
    seed: int = 0
    options: Mapping[str, Any] = field(default_factory=dict)
    scip_parameters: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.relaxation not in RELAXATIONS:
            raise unknown("relaxation", self.relaxation, RELAXATIONS)
        if not isinstance(self.seed, Integral) or not 0 <= int(self.seed) < _SEEDS:
            raise InputError(f"the seed must be from 0 to {_SEEDS - 1}, not {self.seed!r}")
        object.__setattr__(self, "seed", int(self.seed))
        for name in ("time_limit", "memory_limit"):
            limit = getattr(self, name)
            if limit is None:
                continue
            if not isinstance(limit, Real) or not float(limit) > 0:
                raise InputError(f"the {name.replace('_', ' ')} must be above 0, not {limit!r}")
            object.__setattr__(self, name, float(limit) if math.isfinite(limit) else None)
