"""The figures that a record keeps as JSON: those of SCIP, and a model's own."""

import json
import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, TypedDict

Figure = float | int | str | bool | None

_LONGEST_TEXT = 200


class SeparatorStatistics(TypedDict):
    """One separator's work. `root_gain` is what it added to the root's bound, as a cost."""

    name: str
    calls: int
    cuts: int
    seconds: float
    root_gain: float


class ScipStatistics(TypedDict):
    """A formulation's size as it was built, and where its time went."""

    variables: int
    integer_variables: int
    rows: int
    deferred_rows: int
    build_seconds: float
    presolve_seconds: float
    lp_seconds: float
    lp_iterations: int
    separation_seconds: float
    first_lp_bound: float | None
    root_bound: float | None
    separators: list[SeparatorStatistics]


def plain_figures(figures: Mapping[Any, Any]) -> dict[str, Figure]:
    """As JSON can hold them. Anything else becomes text, so as not to cost a run its result."""
    return {str(name)[:_LONGEST_TEXT]: _plain(value) for name, value in figures.items()}


def all_figures(own: str | None, of_scip: str | None) -> dict[str, Any]:
    """From a record's two fields. A model's own figure overrules one of the same name."""
    return json.loads(of_scip or "{}") | json.loads(own or "{}")


def _plain(value: Any) -> Figure:
    value = value.item() if getattr(value, "shape", None) == () else value
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Integral):
        return int(value) if abs(int(value)) < 2**63 else str(value)[:_LONGEST_TEXT]
    if isinstance(value, Real):
        return float(value) if math.isfinite(value) else None
    return str(value)[:_LONGEST_TEXT].encode(errors="backslashreplace").decode()
