"""The statistics that the config asks into the tables, as columns of the runs."""

from typing import Any

import polars as pl

from pcarb.problem.errors import warn
from pcarb.records.statistics import all_figures
from pcarb.reports.options import STATISTIC


def asked_statistics(runs: pl.DataFrame) -> list[str]:
    """The columns' names, such as statistics.rounds."""
    asked = (runs["table_columns"][0] or "").split() if len(runs) else []
    return [name for name in asked if name.startswith(STATISTIC)]


def with_statistics(runs: pl.DataFrame) -> pl.DataFrame:
    """Each has numbers if all its values are, and else text."""
    if not (asked := asked_statistics(runs)):
        return runs
    figures = [all_figures(*texts) for texts in runs["statistics", "scip_statistics"].rows()]
    for name in asked:
        values: list[Any] = [own.get(name.removeprefix(STATISTIC)) for own in figures]
        if all(value is None for value in values):
            warn(f"no run has the figure {name}")
        kind = float if all(isinstance(value, int | float | None) for value in values) else str
        cells = [None if value is None else kind(value) for value in values]
        runs = runs.with_columns(pl.Series(name, cells, pl.Float64 if kind is float else pl.String))
    return runs
