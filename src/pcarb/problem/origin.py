"""What is known of an instance from its file, and no solve needs."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from pcarb.problem.extra_columns import ExtraColumns
from pcarb.problem.read_report import ReadReport
from pcarb.problem.successor_sets import SuccessorSets


@dataclass(frozen=True)
class Origin:
    """How an instance was read from its file.

    `companions` has the files that the user named beside it, by their option and relative to its
    folder. `added` are the precedences that did not come from the file itself. `left_out` has the
    user's sites that are no vertices, each with the reason. `in_degrees` and `crs` say what the
    coordinates are, if that is known.
    """

    checksum: str | None = None
    convention: str = "as-written"
    cost_seed: int = 0
    reading: str | None = None
    read_report: ReadReport | None = None
    companions: Mapping[str, str] = field(default_factory=dict, compare=False)
    added: SuccessorSets | None = field(default=None, compare=False)
    extra_columns: ExtraColumns | None = field(default=None, compare=False)
    left_out: Mapping[Hashable, str] = field(default_factory=dict, compare=False)
    in_degrees: bool | None = None
    crs: str | None = None
