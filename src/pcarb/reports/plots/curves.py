"""What the plots share: a model's marks, its curve with the range of its seeds, and the legend."""

import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from pcarb.reports.plots.math_names import MATH_MARK
from pcarb.reports.plots.style import ModelStyles
from pcarb.reports.runs import models_of

Values = NDArray[np.float64]
# From one seed's rows: where its curve steps, and by how much.
Steps = Callable[[pl.DataFrame], tuple[Any, Any]]

# Below this the clock shows noise, and a ratio of two times means nothing.
SHORTEST_SECONDS = 1e-3
_MARKERS_PER_CURVE = 5
_MOST_STEPS = 400
_LETTERS_PER_INCH, _LABEL_WIDTH = 19, 22


def plot_steps(
    ax: Axes,
    rows: pl.DataFrame,
    steps: Steps,
    span: tuple[float, float],
    style: ModelStyles,
    start: float = 0,
) -> None:
    """For each model, the mean of its seeds' curves in a band from the lowest to the highest."""
    models = models_of(rows)
    spaced = np.geomspace if ax.get_xscale() == "log" else np.linspace
    for number, model in enumerate(models):
        seeds = [steps(own) for own in rows.filter(model=model).partition_by("seed")]
        marks = spaced(*span, len(models) * _MARKERS_PER_CURVE + 2)[1 + number : -1 : len(models)]
        x = np.unique(np.clip(np.concatenate([where for where, _ in seeds]), *span))
        x = np.union1d(x if len(x) <= _MOST_STEPS else spaced(*span, _MOST_STEPS), [*span, *marks])
        curves = start + np.array([_heights(x, *seed) for seed in seeds])
        look = style.of(model)
        look["markevery"] = x.searchsorted(marks).tolist()
        ax.step(x, curves.mean(axis=0), where="post", linewidth=1.1, clip_on=False, **look)
        if len(seeds) > 1:
            low, high = curves.min(axis=0), curves.max(axis=0)
            ax.fill_between(x, low, high, step="post", color=look["color"], alpha=0.2, linewidth=0)
    ax.set_xlim(span)
    add_legend(ax, models, style)


def plot_points(ax: Axes, rows: pl.DataFrame, x: str, y: str, style: ModelStyles) -> None:
    for model in models_of(rows):
        own = rows.filter(model=model)
        ax.plot(own[x], own[y], linestyle="", alpha=0.75, clip_on=False, **style.of(model))
    add_legend(ax, models_of(rows), style)


def add_legend(ax: Axes, models: Sequence[str], style: ModelStyles) -> None:
    if models:
        marks = [Line2D([], [], linestyle="", **style.of(model)) for model in models]
        legend_above(ax, marks, list(map(wrapped, models)))


def legend_above(ax: Axes, marks: Sequence[Line2D], labels: Sequence[str]) -> None:
    lines = (line.removeprefix(MATH_MARK) for label in labels for line in label.split("\n"))
    widest = max(map(len, lines))
    inches = ax.get_position().width * ax.figure.bbox.width / ax.figure.dpi
    columns = max(1, int(_LETTERS_PER_INCH * inches) // (widest + 5))
    ax.legend(marks, labels, loc="lower right", bbox_to_anchor=(1, 1), ncols=columns)


def wrapped(label: str) -> str:
    return label if MATH_MARK in label else textwrap.fill(label, _LABEL_WIDTH)


def _heights(x: Values, where: Values, rises: Values | float) -> Values:
    order = np.argsort(where)
    total = np.concatenate([[0], np.cumsum(np.broadcast_to(rises, len(where))[order])])
    return total[np.asarray(where)[order].searchsorted(x, side="right")]
