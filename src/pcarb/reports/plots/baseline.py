"""Each model against the baseline, with a mark for each instance."""

import polars as pl
from matplotlib.axes import Axes

from pcarb.reports.plots.curves import SHORTEST_SECONDS, plot_points, wrapped
from pcarb.reports.plots.style import ModelStyles
from pcarb.reports.runs import instances_text


def plot_times_against(ax: Axes, paired: pl.DataFrame, style: ModelStyles) -> None:
    paired = paired.with_columns(pl.col("seconds", "seconds_base").clip(SHORTEST_SECONDS))
    seconds = paired["seconds"].to_numpy()
    ax.set(xscale="log", yscale="log")
    _plot(ax, paired, "seconds", "Time (s)", (seconds.min() / 1.5, seconds.max() * 1.5), style)


def plot_gaps_against(ax: Axes, paired: pl.DataFrame, style: ModelStyles) -> None:
    top = paired["final_gap"].to_numpy().max(initial=1)
    _plot(ax, paired, "final_gap", "Final gap (%)", (-0.04 * top, 1.04 * top), style)


def _plot(
    ax: Axes,
    paired: pl.DataFrame,
    name: str,
    label: str,
    span: tuple[float, float],
    style: ModelStyles,
) -> None:
    ax.plot(span, span, color="0.4", linewidth=0.7)
    plot_points(ax, paired.filter(~pl.col("baseline")), f"{name}_base", name, style)
    baseline = wrapped(paired["model_base"][0])
    others = f"{label} of the others, {instances_text(paired)}"
    ax.set(xlim=span, ylim=span, xlabel=f"{label} of {baseline}", ylabel=others)
