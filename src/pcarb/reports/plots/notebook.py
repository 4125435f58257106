"""One of a report's figures, from a frame of records."""

from dataclasses import fields
from typing import Any

import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pcarb.problem.errors import InputError, unknown
from pcarb.problem.frames import is_frame
from pcarb.records.record import Record
from pcarb.reports.plots.figures import along, draw_figure, draw_panel, figures_of, themed
from pcarb.reports.runs import by_problem, options_of, with_derived_columns


def plot(
    records: Any, name: str, ax: Axes | None = None, *, problem: str | None = None, panel: int = 0
) -> Figure:
    """Draw one of a report's figures, and return the figure.

    :param records: As `load_records` gives them, or any of those rows, in polars or pandas.
    :param name: Such as "solved" or "boxplot", or "by-size" for time and gap along a value.
    :param problem: Needed if the records have both.
    :param panel: Which of a figure's panels to draw on `ax`, if it has several.
    """
    with themed(with_derived_columns(_checked(records))) as (runs, style):
        parts = dict(by_problem(runs))
        if problem not in parts and (problem or len(parts) > 1):
            raise InputError(f"name a problem of these records: {' or '.join(parts)}")
        part = parts[problem or next(iter(parts))]
        figures = dict(figures_of(part))
        if name not in figures and name.startswith("by-"):
            figures[name] = along(part, name.removeprefix("by-"))
        if name not in figures:
            raise unknown("figure of these records", name, figures)
        if ax is None:
            return draw_figure(name, figures[name], style, options_of(runs).figure_width)
        if not 0 <= panel < len(figures[name]):
            raise InputError(f"{name} has the panels 0 to {len(figures[name]) - 1}")
        draw_panel(ax, figures[name][panel], style)
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure


def _checked(records: Any) -> pl.DataFrame:
    if not is_frame(records) or not len(frame := pl.DataFrame(records)):
        raise InputError("plot() takes a frame with some records, as load_records() gives it")
    if absent := [own.name for own in fields(Record) if own.name not in frame.columns]:
        raise InputError(f"these are not whole records: there is no column {absent[0]!r}")
    if frame.select("instance", "model", "relaxation", "seed").is_duplicated().any():
        raise InputError("some runs are there twice, as under other settings; keep one of each")
    return frame
