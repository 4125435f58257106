"""The tree where it lies, over the network, coloured by the time from the root."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.patches import FancyArrowPatch
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from pcarb.drawing.layout import FONT_SIZE, PRECEDENCE_COLOUR, WAIT_COLOUR, TreeLayout, legend_below
from pcarb.formats.solutions.geojson import require_coordinates
from pcarb.problem.instance import Instance
from pcarb.problem.relations import essential_pairs
from pcarb.problem.solution import Solution

Points = NDArray[np.float64]

_MOST_NAMES, _MOST_NAMED_WAITS, _MOST_ARROWS = 45, 6, 15
_MOST_VECTOR_LINES = 20_000
# Without its palest yellow, which thin lines on white would lose.
_COLOURS = ListedColormap(colormaps["viridis"](np.linspace(0, 0.88, 128)))


def map_size(instance: Instance) -> tuple[float, float]:
    """In inches."""
    points = require_coordinates(instance, "a map")
    across, up = np.nanmax(points, axis=0) - np.nanmin(points, axis=0)
    shape = float(np.clip(up * _aspect(points) / across if across else 1, 0.4, 1.6))
    side = float(np.clip(4 + 1.6 * np.log10(instance.size), 6, 11))
    return max(side * min(1, 1 / shape), 5.3) + 1.2, side * min(1, shape) + 0.9


def draw_map(ax: Axes, instance: Instance, solution: Solution, layout: TreeLayout) -> None:
    points = _placed(require_coordinates(instance, "a map"), solution, layout)
    scale = float(np.clip((60 / instance.size) ** 0.27, 0.2, 1))
    _draw_links(ax, instance, solution, layout, points, scale)
    before, after = instance.successors.ends(instance.root)
    marks = 90 * float(np.clip((12 / max(len(np.union1d(before, after)), 1)) ** 0.4, 0.12, 1))
    edged: dict[str, Any] = {"edgecolors": "black", "linewidths": 0.6, "zorder": 5}
    for vertices, marker, colour, label in (
        (np.setdiff1d(before, after), "^", "white", "must come before"),
        (np.setdiff1d(after, before), "v", PRECEDENCE_COLOUR, "must come after"),
        (np.intersect1d(before, after), "d", "#CC79A7", "both"),
    ):
        if len(vertices):
            ax.scatter(
                *_axes(points[vertices]), s=marks, c=colour, marker=marker, label=label, **edged
            )
    ax.scatter(
        *_axes(points[instance.root]),
        s=320,
        c="black",
        marker="*",
        edgecolors="white",
        zorder=7,
        label="root",
    )
    waits = np.array(solution.waits(instance))
    if len(waiting := np.flatnonzero(waits)):
        area = 1.5 * marks + 450 * waits[waiting] / waits.max()
        label = f"waits, up to {waits.max():.4g}"
        ax.scatter(
            *_axes(points[waiting]),
            s=area,
            c=WAIT_COLOUR,
            alpha=0.55,
            linewidths=0,
            zorder=4,
            label=label,
        )
    _draw_precedences(ax, instance, points)
    _draw_names(ax, instance, layout, points, waits)
    ax.margins(0.05)
    ax.set_aspect(_aspect(points), adjustable="datalim")
    ax.set_axis_off()
    for handle in legend_below(ax, ax.get_legend_handles_labels()[0], 3).legend_handles:
        if hasattr(handle, "set_sizes"):
            handle.set_sizes([160 if handle.get_label() == "root" else 60])  # type: ignore[union-attr]


def _draw_links(
    ax: Axes,
    instance: Instance,
    solution: Solution,
    layout: TreeLayout,
    points: Points,
    scale: float,
) -> None:
    """A link is the wider, the more vertices it supplies."""
    links = np.unique(np.sort([instance.tails, instance.heads], axis=0), axis=1).T
    shown: dict[str, Any] = {"rasterized": len(links) > _MOST_VECTOR_LINES}
    # A dense network would cover the map.
    grey: dict[str, Any] = {
        "colors": "0.8",
        "alpha": min(1, 3 * instance.size / max(len(links), 1)),
    }
    ax.add_collection(
        LineCollection(
            list(points[links]), linewidths=0.9 * scale, label="unused link", **grey, **shown
        )
    )
    parent, supplied = np.array(solution.parent), np.array(layout.subtree_size)
    order = np.argsort(supplied, kind="stable")[:-1]
    widths = 1.8 * scale + 2.2 * (supplied[order] / instance.size) ** 0.4
    ends: Any = np.stack([points[parent[order]], points[order]], axis=1)
    tree = LineCollection(
        ends, linewidths=widths, cmap=_COLOURS, capstyle="round", zorder=2, **shown
    )
    tree.set_array(np.array(layout.time)[order])
    tree.set_clim(0, latest := max(layout.time) or 1)
    ax.add_collection(tree)
    if instance.size <= 10 * _MOST_NAMES:
        ax.scatter(
            *_axes(points),
            s=24 * scale**2,
            c=layout.time,
            cmap=_COLOURS,
            vmin=0,
            vmax=latest,
            zorder=3,
        )
    label = "Entry time" if solution.entry_time else "Distance from the root"
    ax.figure.colorbar(tree, ax=ax, label=label, shrink=0.6, aspect=30, pad=0.01)


def _draw_precedences(ax: Axes, instance: Instance, points: Points) -> None:
    """Only if they are few enough to tell apart."""
    direct = [] if instance.successors.has_large_classes else essential_pairs(instance).tolist()
    pairs = [(s, t) for s, t in direct if s != instance.root]
    if not 0 < len(pairs) <= _MOST_ARROWS:
        return
    style: dict[str, Any] = {"color": PRECEDENCE_COLOUR, "ls": "--", "lw": 0.9, "alpha": 0.8}
    arrow: dict[str, Any] = {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=0.15", **style}
    for s, t in pairs:
        ends = tuple(points[s]), tuple(points[t])
        ax.add_patch(
            FancyArrowPatch(*ends, shrinkA=6, shrinkB=6, zorder=4, mutation_scale=11, **arrow)
        )
    ax.plot([], [], label="must precede", **style)


def _draw_names(
    ax: Axes, instance: Instance, layout: TreeLayout, points: Points, waits: Points
) -> None:
    """Those of the root, of the longest waits, and of R or all vertices if these are few."""
    longest = [
        v for v in np.argsort(-waits, kind="stable")[:_MOST_NAMED_WAITS].tolist() if waits[v]
    ]
    others = (
        range(instance.size)
        if instance.size <= _MOST_NAMES
        else np.union1d(*instance.successors.ends()).tolist()
    )
    extent = np.ptp(points, axis=0).max() or 1
    taken: list[tuple[float, float, float]] = []
    for vertex in dict.fromkeys(
        [instance.root, *longest, *(others if len(others) <= _MOST_NAMES else ())]
    ):
        text = layout.labels[vertex] + (f" waits {waits[vertex]:.4g}" if vertex in longest else "")
        (x, y), width = points[vertex] / extent, 0.014 * len(text)
        # Above and to the right if that is free, and else at another corner.
        for right, up in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            box = x + right * (0.01 + width / 2), y + up * 0.016, width
            if all(
                abs(box[0] - a) > (width + w) / 2 or abs(box[1] - b) > 0.022 for a, b, w in taken
            ):
                taken.append(box)
                ax.annotate(
                    text,
                    tuple(points[vertex]),
                    xytext=(5 * right, 4 * up),
                    textcoords="offset points",
                    ha="left" if right > 0 else "right",
                    va="bottom" if up > 0 else "top",
                    fontsize=FONT_SIZE - 1,
                    parse_math=False,
                    path_effects=[withStroke(linewidth=2.5, foreground="white")],
                    zorder=8,
                )
                break


def _placed(points: Points, solution: Solution, layout: TreeLayout) -> Points:
    """A vertex without coordinates is drawn at its parent, and the root at the centre."""
    points, centre = points.copy(), np.nanmean(points, axis=0)
    for vertex in sorted(
        np.flatnonzero(np.isnan(points).any(axis=1)).tolist(), key=layout.row.__getitem__
    ):
        above = solution.parent[vertex]
        points[vertex] = points[above] if above >= 0 else centre
    return points


def _aspect(points: Points) -> float:
    """Numbers that look like degrees are taken for them, and a degree east is then the shorter."""
    known = points[~np.isnan(points).any(axis=1)]
    in_degrees = (np.abs(known) <= (180, 85)).all() and np.ptp(known, axis=0).max() < 30
    return 1 / np.cos(np.radians(known[:, 1].mean())) if in_degrees and (known % 1).any() else 1.0


def _axes(points: Points) -> tuple[Points, Points]:
    return points[..., 0], points[..., 1]
