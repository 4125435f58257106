"""Which figures an experiment gets, and saving them at the chosen width."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
import polars as pl
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from pcarb.fonts import fonts_for
from pcarb.formats.file_names import slug
from pcarb.formats.text import errors_naming, replacing
from pcarb.reports.groups import groups_of
from pcarb.reports.options import ReportOptions
from pcarb.reports.plots import baseline, quality, times
from pcarb.reports.plots.by_group import plot_by_group
from pcarb.reports.plots.math_names import math_names, typeset_math
from pcarb.reports.plots.style import ModelStyles, style_for
from pcarb.reports.runs import (
    RAN,
    by_problem,
    has_mixed_threads,
    help_text,
    is_help_unusual,
    labels_of,
    levels_of,
    limit_text,
    mixed_versions,
    models_of,
    options_of,
    threads_text,
)
from pcarb.reports.tables.comparison import beside_baseline

Panel = tuple[Callable[..., None], pl.DataFrame]

_HEIGHT, _HEIGHT_PER_BOX, _TITLE_HEIGHT = 2.6, 0.42, 0.25  # inches
_DOTS_PER_INCH = 220
_WITH_BOXES = ("boxplot", "boxplot-log", "relaxation-gaps")
_THEME: dict[Any, Any] = {
    **sns.axes_style("whitegrid"),
    # Without math parsing, a label with $ is drawn as typed; log axes then need plain labels too.
    "text.parse_math": False,
    "pdf.fonttype": 42,
    "font.size": 8,
    "grid.linewidth": 0.4,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.borderaxespad": 0.1,
    "legend.columnspacing": 0.8,
    "legend.handlelength": 0.8,
    "legend.handletextpad": 0.3,
}


def write_figures(runs: pl.DataFrame, folder: Path) -> None:
    with themed(runs) as (runs, style):
        for problem, part in by_problem(runs):
            for name, panels in figures_of(part):
                figure = draw_figure(name, panels, style, options_of(runs).figure_width)
                _save(figure, folder / f"{problem}-{name}.pdf")
                # The PDF is for a paper, where the caption says this.
                figure.suptitle(_title(problem, part), fontsize="medium", wrap=True)
                typeset_math(figure)
                figure.set_figheight(figure.get_figheight() + _TITLE_HEIGHT)
                _save(figure, folder / f"{problem}-{name}.png")


@contextmanager
def themed(runs: pl.DataFrame) -> Iterator[tuple[pl.DataFrame, ModelStyles]]:
    with mpl.rc_context(_THEME):
        fonts = fonts_for(models_of(runs))
        mpl.rcParams["font.family"] = fonts.families
        labels = {model: fonts.legible(model) for model in models_of(runs)}
        labels |= math_names(labels, options_of(runs))
        runs = runs.with_columns(pl.col("model").replace(labels))
        yield runs, style_for(labels_of(runs))


def along(runs: pl.DataFrame, key: str) -> list[Panel]:
    top = runs.filter(relaxation=levels_of(runs)[-1])
    return [(partial(plot_by_group, key=key, measure=own), top) for own in ("seconds", "gap")]


def figures_of(runs: pl.DataFrame) -> Iterator[tuple[str, list[Panel]]]:
    levels = levels_of(runs)
    # Without integer runs, the times and memory are those of the highest level that there is.
    top, paired = runs.filter(relaxation=levels[-1]), beside_baseline(runs)
    has_rivals = paired["model"].n_unique() > 1
    yield "boxplot", [(partial(times.plot_boxes, outliers=shown), top) for shown in (True, False)]
    yield "boxplot-log", [(partial(times.plot_boxes, log=True), top)]
    yield "profile", [(times.plot_profile, top)]
    yield "solved", [(times.plot_solved, top)]
    yield "memory", [(quality.plot_memory, top)]
    if has_rivals:
        yield "scatter-time", [(baseline.plot_times_against, paired)]
    if "ip" in levels:
        yield "gap-by-density", [(quality.plot_gap_by_density, top)]
        yield "gaps", [(quality.plot_final_gaps, top)]
        if has_rivals:
            yield "scatter-gap", [(baseline.plot_gaps_against, paired)]
        traced = top.filter((pl.col("trace").is_not_null() | ~RAN).all().over("model"))
        if len(traced.filter(RAN)):
            yield "convergence", [(quality.plot_convergence, traced)]
    if relaxed := [runs.filter(relaxation=level) for level in levels if level != "ip"]:
        yield "relaxation-gaps", [(quality.plot_relaxation_gaps, own) for own in relaxed]
    for key in options_of(runs).group_by:
        if groups_of(top, key):
            yield f"by-{slug(key)}", along(runs, key)


def draw_figure(name: str, panels: list[Panel], style: ModelStyles, width: float) -> Figure:
    height = (
        (0.75 if name.startswith("by-") else 1)
        * _HEIGHT
        * (width / ReportOptions.figure_width) ** 0.5
    )
    heights = [
        0.7 + _HEIGHT_PER_BOX * count if name in _WITH_BOXES else height + 0.04 * count
        for count in (len(models_of(runs)) for _, runs in panels)
    ]
    figure = Figure(figsize=(width, sum(heights)), layout="constrained")
    axes = figure.subplots(len(panels), squeeze=False, height_ratios=heights)[:, 0]
    for ax, panel in zip(axes, panels, strict=True):
        draw_panel(ax, panel, style)
        ax.minorticks_off()  # the theme hides them, but laying them out is slow
    return figure


def draw_panel(ax: Axes, panel: Panel, style: ModelStyles) -> None:
    panel[0](ax, panel[1], style)
    _label_log_axes_plainly(ax)
    typeset_math(ax)


def _save(figure: Figure, file: Path) -> None:
    with errors_naming(file), replacing(file) as scratch:
        figure.savefig(scratch, format=file.suffix[1:], dpi=_DOTS_PER_INCH)


def _title(problem: str, runs: pl.DataFrame) -> str:
    title = f"{problem.upper()}: {runs['instance'].n_unique()} instances, limit {limit_text(runs)}"
    if (level := levels_of(runs)[-1]) != "ip":
        title += f", up to level {level}"
    if older := runs["older_code"].sum():
        title += f"; {older} runs by older code"
    if versions := mixed_versions(runs):
        title += f"; {versions}"
    if has_mixed_threads(runs):
        title += f"; threads: {threads_text(runs)}"
    if is_help_unusual(runs):
        title += f"; the engine's help: {help_text(runs)}"
    missing = len(runs.filter(~RAN))
    return f"{title}; PARTIAL, {missing} of {len(runs)} runs missing" if missing else title


def _label_log_axes_plainly(ax: Axes) -> None:
    for axis in (ax.xaxis, ax.yaxis):
        if axis.get_scale() == "log":
            low, high = axis.get_view_interval()
            steps = (1,) if high > 300 * low else (1, 2, 5)
            axis.set_major_locator(LogLocator(subs=steps, numticks=8))
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axis.set_minor_formatter(NullFormatter())
