"""Draw a solution."""

from dataclasses import replace

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pcarb.drawing.layout import TreeLayout, lay_out
from pcarb.drawing.map import draw_map, map_size
from pcarb.drawing.paths import draw_paths, paths_size
from pcarb.drawing.timeline import draw_timeline
from pcarb.drawing.tree import draw_tree, tree_width
from pcarb.fonts import fonts_for
from pcarb.problem.checker import check
from pcarb.problem.errors import InputError, unknown
from pcarb.problem.instance import Instance
from pcarb.problem.limits import MAX_MATRIX_VERTICES, require_size
from pcarb.problem.solution import Solution

_VIEWS = {"tree": draw_tree, "timeline": draw_timeline, "map": draw_map, "paths": draw_paths}
_SIZES = {"map": map_size, "paths": paths_size}
_MOST_ROWS = 120
_TIMELINE_WIDTH = 6.0


def draw(
    instance: Instance, solution: Solution, ax: Axes | None = None, *, view: str | None = None
) -> Figure:
    """Check a solution, draw its "map", "paths", "tree" or "timeline", and return the figure.

    The default is the map if there are coordinates. Else it is the paths to the vertices of R for
    a large instance, and the tree for a small one. Without `ax` the figure is new and sized to the
    instance, and a tree with waiting times has its timeline beside it.
    """
    cost, timed = check(instance, solution), solution.entry_time is not None
    if view is not None and view not in _VIEWS:
        raise unknown("view", view, _VIEWS)
    if view == "timeline" and not timed:
        raise InputError("a pcmca solution has no times for a timeline; solve pcmca-wt")
    views = [view] if view else _usual_views(instance, timed)
    if views[0] not in _SIZES:
        require_size(instance.size, MAX_MATRIX_VERTICES)
    layout = lay_out(instance, solution)
    waiting = f", of which {sum(solution.waits(instance)):.10g} is waiting" if timed else ""
    title = "" if ax else f"{instance.name}: cost {cost:.10g}{waiting}"
    fonts = fonts_for([title, *layout.labels])
    layout = replace(layout, labels=list(map(fonts.legible, layout.labels)))
    with mpl.rc_context({"font.family": fonts.families}):
        if ax is None:
            return _new_figure(instance, solution, layout, views, fonts.legible(title))
        _VIEWS[views[0]](ax, instance, solution, layout)
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure


def _usual_views(instance: Instance, timed: bool) -> list[str]:
    if instance.coordinates is not None:
        return ["map"]
    return ["paths"] if instance.size > _MOST_ROWS else ["tree", "timeline"][: 1 + timed]


def _new_figure(
    instance: Instance, solution: Solution, layout: TreeLayout, views: list[str], title: str
) -> Figure:
    widths = [max(3.5, tree_width(layout)) if name == "tree" else _TIMELINE_WIDTH for name in views]
    names_width = 0.08 * max(map(len, layout.labels)) * ("timeline" in views)
    height = 1.3 + len(layout.row) * (0.32 if len(layout.row) <= 25 else 0.2)
    size = sum(widths) + names_width + 0.4, height
    figure = Figure(
        _SIZES[views[0]](instance) if views[0] in _SIZES else size, layout="constrained"
    )
    axes = figure.subplots(1, len(views), squeeze=False, width_ratios=widths)[0]
    for name, panel in zip(views, axes, strict=True):
        _VIEWS[name](panel, instance, solution, layout)
    figure.suptitle(title, parse_math=False)
    return figure
