"""Everything that one run leaves behind."""

from dataclasses import dataclass, field
from typing import TypedDict

RECORD_VERSION = 4
MOST_TRACE_POINTS = 64
# Twice the share within which a tree counts as optimal, where costs are on no grid.
CONTRADICTION_TOLERANCE = 2e-7
# A model with such a status has not taken the instance on, and is credited with nothing.
REFUSALS = ("refused", "too_large")


class TracePoint(TypedDict):
    """The best tree and bound that were known from this time on."""

    seconds: float
    objective: float | None
    bound: float | None


@dataclass(frozen=True, kw_only=True)
class Record:
    """All that is kept of one run. The manual's page "Records" explains each field.

    The fields with defaults are absent from some older versions.
    """

    record_version: int = 1
    instance: str
    problem: str
    model: str
    relaxation: str
    status: str
    message: str | None
    objective: float | None
    bound: float | None
    gap: float | None
    parent: tuple[int, ...] | None
    entry_time: tuple[float, ...] | None
    nodes: int
    cuts: int
    solve_seconds: float
    peak_memory_mb: float
    size: int
    arcs: int
    precedence_density: float
    suite: str | None
    comparable: bool
    checksum: str | None
    convention: str
    cost_seed: int
    seed: int
    time_limit: float | None
    memory_limit: float | None
    options: str
    scip_parameters: str
    pcarb_version: str
    scip_version: str
    cpu: str
    model_code: str | None = None
    pcarb_code: str | None = None
    reading: str | None = None
    start: str | None = None
    trace: tuple[TracePoint, ...] | None = field(default=None, hash=False, repr=False)
    gap_limit: float | None = None
    account: str | None = field(default=None, repr=False)
    threads: int | None = None
    what_if: str | None = None
    plain_scip: bool | None = None
    symmetric: bool | None = None
    statistics: str | None = None
    scip_statistics: str | None = field(default=None, repr=False)
    certificate: str | None = None
    certificate_bound: float | None = None
    certificate_seconds: float | None = None
    date: str | None = None
    host: str | None = None
    cpu_seconds: float | None = None
    instance_digest: str | None = None
    reader_code: str | None = None
    solver_version: str | None = None
