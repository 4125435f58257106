"""What the views share: each vertex's place in the tree, its time and its name."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.legend import Legend

from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution

# From Okabe and Ito's palette for colour-blind readers.
TREE_COLOUR, WAIT_COLOUR, PRECEDENCE_COLOUR = "#0072B2", "#E69F00", "#D55E00"
FONT_SIZE = 9


@dataclass(frozen=True)
class TreeLayout:
    """Each vertex's label, row, depth and time in a drawing.

    Rows follow the preorder, so a subtree is a block of rows below its top. Without entry times,
    the `time` is the distance from the root. A vertex that is not used has no row.
    """

    labels: list[str]
    children: list[list[int]]
    row: dict[int, int]
    depth: dict[int, int]
    time: list[float]
    subtree_size: list[int]


def lay_out(instance: Instance, solution: Solution) -> TreeLayout:
    children: list[list[int]] = [[] for _ in solution.parent]
    for vertex, above in enumerate(solution.parent):
        if above >= 0:
            children[above].append(vertex)
    row: dict[int, int] = {}
    depth, stack = dict.fromkeys(instance.roots, 0), list(instance.roots[::-1])
    while stack:
        vertex = stack.pop()
        row[vertex] = len(row)
        depth |= dict.fromkeys(children[vertex], depth[vertex] + 1)
        # Leaves first, which keeps the lines to the other children short.
        stack += sorted(children[vertex], key=lambda child: (bool(children[child]), child))[::-1]
    labels = [" ".join(str(name).splitlines()) for name in instance.names]
    time, costs, sizes = [0.0] * len(labels), solution.arc_costs(instance), [1] * len(labels)
    below_root = [vertex for vertex in row if depth[vertex]]
    for vertex in below_root:
        time[vertex] = time[solution.parent[vertex]] + costs[vertex]
    for vertex in reversed(below_root):
        sizes[solution.parent[vertex]] += sizes[vertex]
    return TreeLayout(labels, children, row, depth, list(solution.entry_time or time), sizes)


def legend_below(ax: Axes, keys: Sequence[Artist], columns: int) -> Legend:
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (0, 0)}
    legend = ax.legend(handles=keys, ncols=columns, frameon=False, fontsize=FONT_SIZE, **place)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return legend
