"""The paths to the vertices of R, along the time from the root. All else is folded away."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from pcarb.drawing.layout import (
    FONT_SIZE,
    PRECEDENCE_COLOUR,
    TREE_COLOUR,
    WAIT_COLOUR,
    TreeLayout,
    legend_below,
)
from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution

_MOST_ROWS, _ROW_HEIGHT = 100, 0.14


def paths_size(instance: Instance) -> tuple[float, float]:
    """In inches."""
    return 10.0, 2 + _ROW_HEIGHT * max(
        min(len(np.union1d(*instance.successors.ends())), _MOST_ROWS), 10
    )


def draw_paths(ax: Axes, instance: Instance, solution: Solution, layout: TreeLayout) -> None:
    parent, time, waits = solution.parent, layout.time, solution.waits(instance)
    shown, hidden = _chosen(instance, layout, waits)
    # A vertex on a path lies on the row of the first shown vertex at or below it.
    row: dict[int, int] = {}
    for number, vertex in enumerate(shown):
        while vertex >= 0 and vertex not in row:
            row[vertex], vertex = number, parent[vertex]
    supplied = dict.fromkeys(shown, 0)
    travel, waiting = [], []
    for vertex, number in row.items():
        if (above := parent[vertex]) >= 0:
            arrival = time[vertex] - waits[vertex]
            travel.append([(time[above], row[above]), (time[above], number), (arrival, number)])
            if waits[vertex] > 0:
                waiting.append([(arrival, number), (time[vertex], number)])
        folded = (
            layout.subtree_size[child] for child in layout.children[vertex] if child not in row
        )
        supplied[shown[number]] += sum(folded) + (vertex not in supplied)
    ax.add_collection(LineCollection(travel, colors=TREE_COLOUR, linewidths=1.1))
    ax.add_collection(LineCollection(waiting, colors=WAIT_COLOUR, linewidths=4))
    is_after = np.isin(shown, instance.successors.members)
    colours = [PRECEDENCE_COLOUR if flag else "white" for flag in is_after]
    ax.scatter(
        [time[v] for v in shown],
        range(len(shown)),
        18,
        colours,
        edgecolors="black",
        linewidths=0.6,
        zorder=3,
    )
    labels = [layout.labels[v] + (f" (+{supplied[v]:,})" if supplied[v] else "") for v in shown]
    ax.set_yticks(range(len(shown)), labels, fontsize=FONT_SIZE - 2, parse_math=False)
    end = max(time[vertex] for vertex in shown) or 1
    ax.set(xlim=(-0.01 * end, 1.02 * end), ylim=(len(shown) - 0.3, -0.7))
    ax.xaxis.set_label_position("top")
    ax.set_xlabel("Time" if solution.entry_time else "Distance from the root")
    ax.xaxis.tick_top()
    ax.grid(color="0.93")
    ax.set_axisbelow(True)
    ax.spines[["bottom", "right"]].set_visible(False)
    dot = {"marker": "o", "linestyle": "", "markeredgecolor": "black", "markersize": 5}
    keys = [
        Line2D(
            [], [], color=TREE_COLOUR, label="path, with (+n) other vertices on it or beside it"
        ),
        Line2D([], [], color=PRECEDENCE_COLOUR, label="has a predecessor", **dot),  # type: ignore[arg-type]
    ]
    if waiting:
        keys.append(Line2D([], [], color=WAIT_COLOUR, linewidth=4, label="wait"))
    if hidden:
        keys.append(Line2D([], [], linestyle="", label=f"{hidden:,} more of R are folded"))
    legend_below(ax, keys, 4)


def _chosen(instance: Instance, layout: TreeLayout, waits: list[float]) -> tuple[list[int], int]:
    """In preorder, and how many of R are left out. Those that wait longest are kept.

    Without R, they are the ends of the longest paths.
    """
    in_r = set(np.union1d(*instance.successors.ends()).tolist()) & layout.row.keys()
    in_r -= set(instance.roots)
    leaves = [vertex for vertex in layout.row if not layout.children[vertex]]
    ranked = sorted(in_r or leaves, key=lambda v: (-waits[v], -layout.time[v]))
    kept = ranked[: _MOST_ROWS if in_r else 10]
    return sorted({*instance.roots, *kept}, key=layout.row.__getitem__), max(
        len(in_r) - len(kept), 0
    )
