"""An experiment's runs in groups: by a swept value, or by their instances' size or density."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import polars as pl

from pcarb.problem.names import counting_order
from pcarb.reports.options import group_column, sweep_label, value_column
from pcarb.reports.runs import options_of

_MOST_DENSITIES = 12


class RunGroup(NamedTuple):
    """The runs that share one value of what they are grouped by."""

    value: Any
    runs: pl.DataFrame


def groups_of(runs: pl.DataFrame, key: str) -> list[RunGroup]:
    """In the order of their values.

    Along a model's value, the variants that differ only in it count as one model, and the models
    without it are in every group.
    """
    column = group_column(key, runs.columns)
    if column == "density":
        is_few = runs["precedence_density"].round(2).n_unique() <= _MOST_DENSITIES
        runs = runs.with_columns(density=pl.col("precedence_density").round(2 if is_few else 1))
    if lines := dict(_lines(runs, column)):
        runs = runs.with_columns(pl.col("model").replace(lines))
    else:
        runs = runs.with_columns(pl.col(column).max().over("instance"))
    values = runs[column].drop_nulls().unique().to_list()
    values.sort(key=lambda value: counting_order(value) if isinstance(value, str) else value)
    in_all = pl.col(column).is_null() & bool(lines)
    return [RunGroup(value, runs.filter((pl.col(column) == value) | in_all)) for value in values]


def _lines(runs: pl.DataFrame, column: str) -> Iterator[tuple[str, str]]:
    """Each variant that has the value, and its name without that."""
    names = options_of(runs).names
    for model, sweep, text in runs.drop_nulls("swept")["model", "sweep", "swept"].unique().rows():
        values = json.loads(text)
        others = {key: own for key, own in values.items() if value_column("option", key) != column}
        if others != values:
            yield model, sweep_label(names.get(sweep, sweep), others)
