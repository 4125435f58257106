"""Fill the page's template. The page needs no other file and no network."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

import jinja2
import polars as pl

from pcarb.formats.text import write_text
from pcarb.reports.cautions import cautions
from pcarb.reports.markup.table import Cell, Table
from pcarb.reports.markup.wide_tables import split_table
from pcarb.reports.page.figures import page_figures
from pcarb.reports.page.settings import settings_of
from pcarb.reports.page.terms import terms_of
from pcarb.reports.plots.style import style_for
from pcarb.reports.runs import by_problem, labels_of
from pcarb.reports.statistics.verdict import verdicts
from pcarb.reports.tables.best import new_values_note

Anchors = Mapping[str, Mapping[str, str]]

_POINT = (("seconds", 4), ("objective", 10), ("bound", 10))


def write_page(runs: pl.DataFrame, tables: Sequence[Table], figures: Path, file: Path) -> None:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    traces = {problem: _traces(part) for problem, part in by_problem(runs)}
    anchors = {
        problem: {name: f"plot-{problem}-{number}" for number, name in enumerate(own, start=1)}
        for problem, own in traces.items()
    }
    page = templates.get_template("report.html").render(
        experiment=runs["experiment"][0],
        verdicts=verdicts(runs),
        cautions=cautions(runs),
        new_values=new_values_note(runs),
        settings=settings_of(runs),
        terms=terms_of(runs),
        tables={table.name: table for table in tables},
        figures={problem: page_figures(part, figures) for problem, part in by_problem(runs)},
        anchors=anchors,
        traces={anchors[key][name]: own for key in traces for name, own in traces[key].items()},
        colours=style_for(labels_of(runs)).colours,
        parts=_parts,
        groups=_groups,
        anchor_of=partial(_anchor, anchors),
        order_of=_order,
    )
    write_text(file, page)


def _parts(table: Table) -> Iterator[Table]:
    """What a verdict is about comes first, since a phone shows only the two ends of a row."""
    for part in split_table(table):
        titles = [column.title for column in part.columns]
        is_subject = ["Verdict" in titles and title in ("Name", "Model") for title in titles]
        yield part.with_only(sorted(range(len(titles)), key=lambda k: not is_subject[k]))


def _traces(runs: pl.DataFrame) -> dict[str, list[Any]]:
    """By instance, each run's model, seed and points. One with no tree and no bound is left out."""
    found: dict[str, list[Any]] = {}
    traced = runs.filter(pl.col("trace").is_not_null(), relaxation="ip")
    for instance, model, seed, trace in traced["instance", "model", "seed", "trace"].iter_rows():
        points = [[_short(point[key], figures) for key, figures in _POINT] for point in trace]
        if any(value is not None for point in points for value in point[1:]):
            found.setdefault(instance, []).append([model, seed, points])
    return found


def _short(value: float | None, figures: int) -> float | None:
    return float(f"{value:.{figures}g}") if value is not None and math.isfinite(value) else None


def _anchor(anchors: Anchors, table: Table, row: list[Cell]) -> str | None:
    """Of the plot of the row's instance, under its problem if it has one."""
    cells = {column.title: cell.value for column, cell in zip(table.columns, row, strict=True)}
    problem = table.problem or cells.get("Problem")
    options = [anchors.get(problem, {})] if problem else anchors.values()
    return next(filter(None, (own.get(cells["Name"]) for own in options)), None)


def _order(cell: Cell) -> float | None:
    return min(cell.value, 1e308) if isinstance(cell.value, int | float) else None


def _groups(table: Table) -> list[tuple[str, int]]:
    names = [column.group for column in table.columns]
    return [(name, len(list(same))) for name, same in groupby(names)] if any(names) else []
