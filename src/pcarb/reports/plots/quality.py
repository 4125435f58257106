"""Plots of one problem's gaps and memory."""

import polars as pl
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pcarb.reports.plots.curves import SHORTEST_SECONDS, plot_points, plot_steps, wrapped
from pcarb.reports.plots.style import ModelStyles
from pcarb.reports.runs import instances_text, models_of, run_by_all
from pcarb.reports.statistics.seeds import over_seeds
from pcarb.reports.traces import trace_steps


def _with_margin(end: float) -> tuple[float, float]:
    return -0.03 * end, 1.03 * end


def _gap_axis_end(runs: pl.DataFrame) -> float:
    """Just past the widest gap, so that narrow ones do not all lie on one line."""
    return float(min(100, max(1, 1.1 * runs["final_gap"].drop_nulls().to_numpy().max(initial=0))))


def plot_final_gaps(ax: Axes, runs: pl.DataFrame, style: ModelStyles) -> None:
    common = run_by_all(runs)
    top = _gap_axis_end(common)
    plot_steps(
        ax, common, lambda own: (own["final_gap"].to_numpy(), 100 / len(own)), (0, top), style
    )
    ax.set(
        xlabel="Final gap (%)",
        ylabel=f"Within that gap (% of {common['instance'].n_unique()} instances)",
        xlim=_with_margin(top),
        ylim=_with_margin(100),
    )


def plot_convergence(ax: Axes, runs: pl.DataFrame, style: ModelStyles) -> None:
    """`runs` all have a trace."""
    common = run_by_all(runs)
    steps, instances = trace_steps(common, "model", "seed"), common["instance"].n_unique()
    end = steps["limit"].to_numpy().max(initial=10 * SHORTEST_SECONDS)
    first = steps.filter(pl.col("drop") > 0)["seconds"].to_numpy().min(initial=end / 10)
    ax.set_xscale("log")
    plot_steps(
        ax,
        steps,
        lambda own: (own["seconds"].to_numpy(), -own["drop"].to_numpy() / instances),
        (max(first / 1.5, SHORTEST_SECONDS), end),
        style,
        start=100,
    )
    ax.set(
        xlabel="Time (s)",
        ylabel=f"Mean gap (%) on {instances_text(common)}",
        ylim=_with_margin(100),
    )


def plot_gap_by_density(ax: Axes, runs: pl.DataFrame, style: ModelStyles) -> None:
    shown = over_seeds(run_by_all(runs))
    plot_points(ax, shown, "precedence_density", "final_gap", style)
    densest = runs["precedence_density"].drop_nulls().to_numpy().max(initial=1)
    ax.set(
        xlabel="Density of R",
        ylabel=f"Final gap (%) on {instances_text(shown)}",
        xlim=_with_margin(densest),
        ylim=_with_margin(_gap_axis_end(shown)),
    )


def plot_memory(ax: Axes, runs: pl.DataFrame, style: ModelStyles) -> None:
    shown = over_seeds(run_by_all(runs))
    plot_points(ax, shown, "size", "peak_memory_mb", style)
    label = f"Peak memory (MB) on {instances_text(shown)}"
    ax.set(xlabel="Vertices", ylabel=label, ylim=(0, 1.05 * ax.get_ylim()[1]))
    ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))


def plot_relaxation_gaps(ax: Axes, runs: pl.DataFrame, style: ModelStyles) -> None:
    """`runs` are of one level. All boxes have the same instances: those that each has a gap on."""
    models, own = models_of(runs), over_seeds(runs).drop_nulls("relaxation_gap")
    known = own.filter(pl.len().over("instance") == pl.col("model").n_unique())
    if len(known):
        names, gaps = known["model"].to_list(), known["relaxation_gap"].to_numpy()
        common = {"x": gaps, "y": names, "hue": names, "order": models, "palette": style.colours}
        common |= {"orient": "h", "legend": False, "ax": ax}
        sns.boxplot(**common, fill=False, showfliers=False, width=0.6, linewidth=0.8)
        sns.stripplot(**common, size=2.5, alpha=0.7, jitter=0.2)
    top = max(1, 1.04 * known["relaxation_gap"].to_numpy().max(initial=0))
    instances, level = runs["instance"].n_unique(), runs["relaxation"][0]
    labels = [f"{wrapped(m)}\nfinished {len(own.filter(model=m))} of {instances}" for m in models]
    ax.set_yticks(range(len(models)), labels)
    ax.set(
        xlim=(-0.04 * top, top),
        ylim=(len(models) - 0.5, -0.5),
        xlabel=f"Gap of {level} to the best tree (%),\non the same {instances_text(known)}",
    )
