"""The tree where it lies, over the network, coloured by the time from the root."""

import re
from functools import lru_cache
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
from pcarb.drawing.marks import draw_marks, mark_area
from pcarb.formats.solutions.geojson import require_coordinates
from pcarb.problem.instance import Instance
from pcarb.problem.relations import essential_pairs
from pcarb.problem.solution import Solution

Points = NDArray[np.float64]

_MOST_NAMES, _MOST_NAMED_WAITS, _MOST_ARROWS = 45, 6, 15
_MOST_VECTOR_LINES = 20_000
# A junction that is named after its coordinates needs no label to say where it is.
_PLACE = re.compile(r"[-+.\de]+,[-+.\de]+")
# Without its palest yellow, which thin lines on white would lose.
_COLOURS = ListedColormap(colormaps["viridis"](np.linspace(0, 0.88, 128)))


def map_size(instance: Instance) -> tuple[float, float]:
    """In inches."""
    points = _unwrapped(require_coordinates(instance, "a map"), instance)
    across, up = np.nanmax(points, axis=0) - np.nanmin(points, axis=0)
    shape = float(np.clip(up * _aspect(instance) / across if across else 1, 0.4, 1.6))
    side = float(np.clip(4 + 1.6 * np.log10(instance.size), 6, 11))
    return max(side * min(1, 1 / shape), 5.3) + 1.2, side * min(1, shape) + 0.9


def draw_map(ax: Axes, instance: Instance, solution: Solution, layout: TreeLayout) -> None:
    points = _placed(_unwrapped(require_coordinates(instance, "a map"), instance), solution, layout)
    scale = float(np.clip((60 / instance.size) ** 0.27, 0.2, 1))
    _draw_network(ax, instance, scale)
    _draw_tree(ax, instance, solution, layout, points, scale)
    draw_marks(ax, instance, points)
    waits = np.array(solution.waits(instance))
    if len(waiting := np.flatnonzero(waits)):
        area = 1.5 * mark_area(len(waiting)) + 450 * waits[waiting] / waits.max()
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
    ax.set_aspect(_aspect(instance), adjustable="datalim")
    ax.set_axis_off()
    for handle in legend_below(ax, ax.get_legend_handles_labels()[0], 3).legend_handles:
        if hasattr(handle, "set_sizes"):
            handle.set_sizes([160 if str(handle.get_label()) in ("root", "source") else 60])  # type: ignore[union-attr]


def _draw_network(ax: Axes, instance: Instance, scale: float) -> None:
    own, points = instance.origin.extra_columns, require_coordinates(instance, "a map")
    if own and own.shapes:
        lines = [_unwrapped(shape, instance) for shape in own.shapes]
    else:
        links = np.unique(np.sort([instance.tails, instance.heads], axis=0), axis=1).T
        lines = list(_unwrapped(points, instance)[links])
    # A dense network would cover the map.
    alpha, is_large = (
        min(1, 3 * instance.size / max(len(lines), 1)),
        len(lines) > _MOST_VECTOR_LINES,
    )
    grey: dict[str, Any] = {"colors": "0.8", "alpha": alpha, "rasterized": is_large, "zorder": 1}
    ax.add_collection(LineCollection(lines, linewidths=0.9 * scale, label="unused link", **grey))


def _draw_tree(
    ax: Axes,
    instance: Instance,
    solution: Solution,
    layout: TreeLayout,
    points: Points,
    scale: float,
) -> None:
    """A link is the wider, the more vertices it supplies."""
    parent, supplied = np.array(solution.parent), np.array(layout.subtree_size)
    order = np.argsort(supplied, kind="stable")
    order, own = order[parent[order] >= 0], instance.origin.extra_columns
    shapes = own.shapes_along(solution.parent, solution.arc_costs(instance)) if own else {}
    lines = [
        _unwrapped(shapes[vertex], instance) if vertex in shapes else ends
        for vertex, ends in zip(order, points[np.column_stack([parent[order], order])], strict=True)
    ]
    tree = LineCollection(
        lines,
        linewidths=1.8 * scale + 2.2 * (supplied[order] / instance.size) ** 0.4,
        cmap=_COLOURS,
        capstyle="round",
        joinstyle="round",
        zorder=2,
        rasterized=len(lines) > _MOST_VECTOR_LINES,
    )
    tree.set_array(np.array(layout.time)[order])
    tree.set_clim(0, latest := max(layout.time) or 1)
    ax.add_collection(tree)
    if instance.size <= 10 * _MOST_NAMES:
        ax.scatter(
            *_axes(points[list(layout.row)]),
            s=24 * scale**2,
            c=np.array(layout.time)[list(layout.row)],
            cmap=_COLOURS,
            vmin=0,
            vmax=latest,
            zorder=3,
        )
    root = "source" if instance.other_roots else "root"
    label = "Entry time" if solution.entry_time else f"Distance from the {root}"
    ax.figure.colorbar(tree, ax=ax, label=label, shrink=0.6, aspect=30, pad=0.01)


def _draw_precedences(ax: Axes, instance: Instance, points: Points) -> None:
    """Only if they are few enough to tell apart."""
    has_classes = instance.successors.has_large_classes or instance.priorities is not None
    direct = [] if has_classes else essential_pairs(instance).tolist()
    pairs = [(s, t) for s, t in direct if s not in instance.roots]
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
    """Those of the roots, of the longest waits, and of the largest group that has few enough."""
    longest = [
        v for v in np.argsort(-waits, kind="stable")[:_MOST_NAMED_WAITS].tolist() if waits[v]
    ]
    before, after = instance.successors.ends()
    groups = (
        np.flatnonzero(instance.must_be_served),
        np.union1d(before, after),
        np.setdiff1d(before, after),
    )
    named = ([v for v in own.tolist() if not _PLACE.fullmatch(layout.labels[v])] for own in groups)
    others = next((own for own in named if len(own) <= _MOST_NAMES), [])
    extent = np.ptp(points, axis=0).max() or 1
    taken: list[tuple[float, float, float]] = []
    for vertex in dict.fromkeys([*instance.roots[:_MOST_NAMES], *longest, *others]):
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
    """A vertex without coordinates is drawn at its parent, and one without that at the centre."""
    points, centre = points.copy(), np.nanmean(points, axis=0)
    lost = np.flatnonzero(np.isnan(points).any(axis=1)).tolist()
    for vertex in sorted(lost, key=lambda vertex: layout.row.get(vertex, 0)):
        above = solution.parent[vertex]
        points[vertex] = points[above] if above >= 0 else centre
    return points


def _unwrapped(points: Points, instance: Instance) -> Points:
    """With longitudes from 0 to 360, if the network lies across the antimeridian."""
    if not (instance.origin.in_degrees and _straddles(instance)):
        return points
    return np.column_stack([points[:, 0] % 360, points[:, 1]])


@lru_cache(1)
def _straddles(instance: Instance) -> bool:
    x = require_coordinates(instance, "a map")[:, 0]
    return bool(np.ptp(x[x == x] % 360) + 1 < np.ptp(x[x == x]))


def _aspect(instance: Instance) -> float:
    """A degree east is the shorter. If nothing says what the numbers are, their look decides."""
    points, in_degrees = require_coordinates(instance, "a map"), instance.origin.in_degrees
    known = points[~np.isnan(points).any(axis=1)]
    if in_degrees is None:
        in_degrees = bool(
            (np.abs(known) <= (180, 85)).all()
            and np.ptp(known, axis=0).max() < 30
            and (known % 1).any()
        )
    return 1 / np.cos(np.radians(min(abs(known[:, 1].mean()), 85))) if in_degrees else 1.0


def _axes(points: Points) -> tuple[Points, Points]:
    return points[..., 0], points[..., 1]
