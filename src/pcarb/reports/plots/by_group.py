"""Time and gap along a swept value, the size or the density."""

import polars as pl
from matplotlib.axes import Axes

from pcarb.reports.groups import groups_of
from pcarb.reports.options import value_text
from pcarb.reports.plots.curves import SHORTEST_SECONDS, add_legend
from pcarb.reports.plots.style import ModelStyles, style_for
from pcarb.reports.runs import labels_of
from pcarb.reports.statistics.ranking import standings

_MOST_TICKS = 8


def plot_by_group(ax: Axes, runs: pl.DataFrame, style: ModelStyles, key: str, measure: str) -> None:
    """`measure` is "seconds" or "gap"."""
    groups = groups_of(runs, key)
    values = [group.value for group in groups]
    is_numeric = all(type(value) in (int, float) for value in values)
    places = values if is_numeric else list(range(len(values)))
    lines: dict[str, list[tuple[float, float]]] = {}
    labels, counts = dict[str, str](), set[int]()
    for place, group in zip(places, groups, strict=True):
        labels |= labels_of(group.runs)
        for model, figure, count in standings(group.runs)["model", measure, "instances"].rows():
            counts.add(count)
            least = SHORTEST_SECONDS if measure == "seconds" else 0
            lines.setdefault(model, []).append((place, max(figure, least)))
    style = style if labels.keys() <= style.colours.keys() else style_for(labels)
    models = [model for model in labels if model in lines]
    for model in models:
        ax.plot(*zip(*lines[model], strict=True), linewidth=1.1, clip_on=False, **style.of(model))
    if is_numeric and places and 0 < 20 * places[0] <= places[-1]:
        ax.set_xscale("log")
    elif len(places) <= _MOST_TICKS or not is_numeric:
        ax.set_xticks(places, list(map(value_text, values)))
    each = " to ".join(map(str, sorted({min(counts, default=0), max(counts, default=0)})))
    ax.set_xlabel(f"{key} (instances for each: {each})")
    if measure == "seconds":
        ax.set(yscale="log" if lines else "linear", ylabel="Geometric mean time (s)")
        add_legend(ax, models, style)
    else:
        ax.set(ylim=(0, max(1, ax.get_ylim()[1])), ylabel="Mean gap (%)")
