"""Plots of the solution times of one problem's runs at one level."""

import polars as pl
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pcarb.reports.plots.curves import SHORTEST_SECONDS, legend_above, plot_steps, wrapped
from pcarb.reports.plots.style import ModelStyles
from pcarb.reports.runs import RAN, instances_text, limit_text, models_of, run_by_all
from pcarb.reports.statistics.seeds import over_seeds

_SECONDS = pl.col("seconds").clip(SHORTEST_SECONDS)


def plot_boxes(
    ax: Axes, runs: pl.DataFrame, style: ModelStyles, outliers: bool = True, log: bool = False
) -> None:
    models, common = models_of(runs), run_by_all(runs)
    means = over_seeds(common).with_columns(_SECONDS)
    if len(means):
        names = means["model"].to_list()
        sns.boxplot(
            x=means["seconds"].to_numpy(),
            y=names,
            hue=names,
            order=models,
            orient="h",
            palette=style.colours,
            saturation=1,
            showfliers=outliers,
            log_scale=log,
            width=0.6,
            linewidth=0.7,
            fliersize=2.5,
            legend=False,
            medianprops={"color": "white", "linewidth": 1.2, "gapcolor": "black", "linestyle": ":"},
            ax=ax,
        )
    stopped = means.filter("stopped").unique("model")
    if outliers and len(stopped):
        rows = [models.index(model) for model in stopped["model"]]
        marks = ax.plot(stopped["seconds"], rows, "k>", markersize=5, gid="stopped")
        legend_above(ax, marks, [f"runs without a proof, counted as {limit_text(runs)}"])
    if len(means):
        # A range even if every run was stopped at the same limit.
        low, high = ax.dataLim.intervalx
        ax.set_xlim((low / 1.5, high * 1.5) if log else (-0.03 * high, 1.04 * high))
    told = pl.concat([common, runs.filter(~RAN)])
    ax.set_yticks(range(len(models)), [_label(model, told.filter(model=model)) for model in models])
    ax.set(
        ylim=(len(models) - 0.5, -0.5),
        xlabel=f"Time (s) on {instances_text(common)}" + ("" if outliers else ", without outliers"),
    )


def plot_profile(ax: Axes, runs: pl.DataFrame, style: ModelStyles) -> None:
    common = run_by_all(runs)
    # Against the other models only, or a model's slower seeds would lose to its own mean.
    means = over_seeds(common).select("instance", "model", "seconds")
    compared = means.drop("seconds").join(means, "instance")
    compared = compared.filter(pl.col("model") != pl.col("model_right"))
    fastest = compared.group_by("instance", "model").agg(fastest=_SECONDS.min())
    common = common.join(fastest, ["instance", "model"], "left", maintain_order="left")
    common = common.with_columns(x=(_SECONDS / pl.col("fastest")).clip(1).fill_null(1))
    instances = common["instance"].n_unique()
    end = 1.5 * common.filter("finished")["x"].to_numpy().max(initial=2)
    _plot_counts(ax, common, (1, end), 100 / max(1, instances), style)
    ax.set(
        xlabel="Time as a multiple of the fastest model's",
        ylabel=f"Solved (% of {instances} instances)",
        ylim=(-2, 102),
    )


def plot_solved(ax: Axes, runs: pl.DataFrame, style: ModelStyles) -> None:
    common = run_by_all(runs).with_columns(x=_SECONDS)
    start = common["x"].to_numpy().min(initial=1) / 1.5
    end = 1.1 * common["x"].to_numpy().max(initial=2 * start)
    _plot_counts(ax, common, (start, end), 1, style)
    instances = common["instance"].n_unique()
    ax.set_ylim(-0.02 * max(1, instances), 1.02 * max(1, instances))
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    ax.set(xlabel="Time (s)", ylabel=f"Instances solved, of {instances}")


def _plot_counts(
    ax: Axes, runs: pl.DataFrame, span: tuple[float, float], unit: float, style: ModelStyles
) -> None:
    ax.set_xscale("log")
    plot_steps(ax, runs, lambda own: (own.filter("finished")["x"].to_numpy(), unit), span, style)


def _label(model: str, runs: pl.DataFrame) -> str:
    unfinished = runs.filter(~pl.col("finished")).group_by("status").len().sort("status").rows()
    counts = [
        f"{count} {'no proof' if status == 'feasible' else status.replace('_', ' ')}"
        for status, count in sorted(unfinished, key=lambda row: row[0] == "missing")
    ]
    return "\n".join([wrapped(model), *counts])
