"""The marks on a map: the sources, the classes or the vertices of R, and the sites to serve."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from pcarb.drawing.layout import PRECEDENCE_COLOUR
from pcarb.problem.instance import Instance

Group = tuple[NDArray[np.int64], str, str, str]

# Shapes and colours that the tree's own scale does not have.
_CLASS_STYLES = (("^", "#E4002B"), ("D", "#F7A8D8"), ("o", "white"), ("s", "0.6"), ("v", "#8C510A"))


def mark_area(count: int) -> float:
    """In square points. It goes by each group's own count, so that a few stand out among many."""
    return 90 * float(np.clip((12 / max(count, 1)) ** 0.55, 0.03, 1))


def draw_marks(ax: Axes, instance: Instance, points: NDArray[np.float64]) -> None:
    groups = [group for group in _groups(instance) if len(group[0])]
    for vertices, marker, colour, label in groups:
        area = mark_area(len(vertices))
        ax.scatter(
            points[vertices, 0],
            points[vertices, 1],
            area,
            colour,
            marker=marker,
            label=label,
            edgecolors="black",
            linewidths=min(0.6, area / 30),
            # The fewer, the higher up. Thousands would hide the tree.
            zorder=5 + 1 / len(vertices) if area > 8 else 1.5,
        )
    x, y = points[list(instance.roots)].T
    label = "source" if instance.other_roots else "root"
    ax.scatter(x, y, 320, "black", marker="*", edgecolors="white", zorder=7, label=label)


def _groups(instance: Instance) -> Iterator[Group]:
    before, after = instance.successors.ends(instance.root)
    others = np.setdiff1d(np.flatnonzero(instance.must_be_served), instance.roots)
    if (ranks := instance.priorities) is not None:
        levels = np.unique(ranks[~np.isnan(ranks)])
        # The last style takes all further classes.
        runs = np.split(levels, range(1, min(len(levels), len(_CLASS_STYLES))))
        for own, style in zip(filter(len, runs), _CLASS_STYLES, strict=False):
            label = f"priority {own[0]:g}" + (f" to {own[-1]:g}" if len(own) > 1 else "")
            yield np.flatnonzero(np.isin(ranks, own)), *style, label
        ranked = np.flatnonzero(~np.isnan(ranks))
        others, before, after = (np.setdiff1d(own, ranked) for own in (others, before, after))
    yield np.setdiff1d(before, after), "^", "white", "must come before"
    yield np.setdiff1d(after, before), "v", PRECEDENCE_COLOUR, "must come after"
    yield np.intersect1d(before, after), "d", "#CC79A7", "both"
    if instance.optional is not None:
        yield np.setdiff1d(others, np.union1d(before, after)), "h", "#F0E442", "must be served"
