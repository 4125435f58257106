"""An LP's solution: its whole arcs, and its fractional ones with their values."""

from collections.abc import Hashable
from typing import Any

import matplotlib as mpl
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from pcarb.drawing.layout import FONT_SIZE, PRECEDENCE_COLOUR, TREE_COLOUR, legend_below
from pcarb.fonts import fonts_for
from pcarb.formats.solutions.point_table import NamedPoint
from pcarb.problem.instance import Instance

_WHOLE, _BEND = 1 - 1e-6, 0.12
_MOST_LABELS, _MOST_ARROWS = 60, 300
_BACKING: dict[str, Any] = {"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.9}


def draw_point(instance: Instance, point: NamedPoint, title: str, ax: Axes | None = None) -> Figure:
    """On the map if there are coordinates. A vertex that waits has its `w` beside its name."""
    known, waits = set(instance.names), point.get("w", {})
    x = {arc: value for arc, value in point["x"].items() if known.issuperset(arc)}
    labels = {
        name: " ".join(str(name).split()) + (f"\nw {waits[name,]:.3g}" if (name,) in waits else "")
        for name in instance.names
    }
    fonts, places = fonts_for([title, *labels.values()]), _places(instance, list(x))
    with mpl.rc_context({"font.family": fonts.families}):
        if ax is None:
            side = float(np.clip(1.6 * np.sqrt(instance.size), 6, 12))
            ax = Figure((side + 1, side * 0.8), layout="constrained").subplots()
            ax.set_title(fonts.legible(title), parse_math=False)
        _draw_arcs(ax, x, places)
        points = np.array(list(places.values()))
        ax.scatter(points[:, 0], points[:, 1], s=min(30, 3000 / len(places)), c="black")
        roots = points[list(instance.roots)]
        ax.scatter(roots[:, 0], roots[:, 1], s=260, c="black", marker="*", zorder=3)
        for name, label in labels.items() if len(labels) <= _MOST_LABELS else ():
            text = "\n".join(map(fonts.legible, label.split("\n")))
            beside: dict[str, Any] = {"xytext": (7, 6), "textcoords": "offset points"}
            ax.annotate(
                text, places[name], fontsize=FONT_SIZE, parse_math=False, bbox=_BACKING, **beside
            )
        ax.set_aspect("auto" if instance.coordinates is None else "equal", adjustable="datalim")
        ax.margins(0.08)
        ax.set_axis_off()
        keys = ((TREE_COLOUR, "-", "x is 1"), (PRECEDENCE_COLOUR, "--", "x is fractional"))
        legend_below(ax, [Line2D([], [], color=c, ls=ls, label=text) for c, ls, text in keys], 2)
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure


def _draw_arcs(ax: Axes, x: dict[Any, float], places: dict[Hashable, Any]) -> None:
    """Whole arcs do without arrowheads where there are many."""
    fractional = {arc: value for arc, value in x.items() if value < _WHOLE}
    arrows = x if len(x) <= _MOST_ARROWS else fractional if len(fractional) <= _MOST_ARROWS else {}
    plain = [arc for arc in x if arc not in arrows]
    colours = [PRECEDENCE_COLOUR if arc in fractional else TREE_COLOUR for arc in plain]
    ax.add_collection(
        LineCollection([(places[i], places[j]) for i, j in plain], colors=colours, linewidths=0.7)
    )
    for (tail, head), value in arrows.items():
        start, end, is_whole = np.array(places[tail]), np.array(places[head]), value >= _WHOLE
        colour, bend = (TREE_COLOUR, 0) if is_whole else (PRECEDENCE_COLOUR, _BEND)
        style: dict[str, Any] = {
            "color": colour,
            "lw": 0.6 + 1.4 * value,
            "ls": "-" if is_whole else "--",
        }
        style |= {"arrowstyle": "-|>", "connectionstyle": f"arc3,rad={bend}", "mutation_scale": 12}
        ax.add_patch(FancyArrowPatch(places[tail], places[head], shrinkA=4, shrinkB=4, **style))
        if not is_whole and len(fractional) <= _MOST_LABELS:
            middle = (start + end) / 2 + bend / 2 * (end - start)[::-1] * (1, -1)
            ax.text(
                middle[0],
                middle[1],
                f"{value:.2g}",
                color=colour,
                fontsize=FONT_SIZE - 1,
                ha="center",
                va="center",
                bbox=_BACKING,
            )


def _places(instance: Instance, arcs: list[Any]) -> dict[Hashable, tuple[float, float]]:
    points = instance.coordinates
    if points is None or np.isnan(points).any():
        graph = nx.Graph()
        graph.add_nodes_from(instance.names)
        graph.add_edges_from(arcs)
        is_small = instance.size <= _MOST_ARROWS and nx.is_connected(graph)
        found = nx.kamada_kawai_layout(graph) if is_small else nx.spring_layout(graph, seed=0)
        points = np.array([found[name] for name in instance.names])
    return {name: (x, y) for name, (x, y) in zip(instance.names, points.tolist(), strict=True)}
