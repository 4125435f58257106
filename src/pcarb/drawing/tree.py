"""The tree, with its names, costs and precedences."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from pcarb.drawing.layout import FONT_SIZE, PRECEDENCE_COLOUR, TREE_COLOUR, TreeLayout, legend_below
from pcarb.problem.instance import Instance
from pcarb.problem.relations import essential_pairs
from pcarb.problem.solution import Solution

# Widths in inches.
STEP_WIDTH = 0.45
_CHARACTER_WIDTH = 0.08
_MOST_BOLD_ARROWS = 20


def tree_width(layout: TreeLayout) -> float:
    return max(
        STEP_WIDTH * (depth + 2) + _CHARACTER_WIDTH * len(layout.labels[vertex])
        for vertex, depth in layout.depth.items()
    )


def draw_tree(ax: Axes, instance: Instance, solution: Solution, layout: TreeLayout) -> None:
    place = {vertex: (layout.depth[vertex], row) for vertex, row in layout.row.items()}
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5, "alpha": 0.85}
    costs = solution.arc_costs(instance)
    for vertex, (x, y) in place.items():
        ax.annotate(
            layout.labels[vertex],
            (x, y),
            xytext=(6, 0),
            textcoords="offset points",
            va="center",
            fontsize=FONT_SIZE,
            parse_math=False,
            bbox=backing,
        )
        if (above := solution.parent[vertex]) >= 0:
            ax.plot([x - 1, x - 1, x], [place[above][1], y, y], color=TREE_COLOUR, linewidth=1.2)
            ax.text(
                x - 0.52,
                y - 0.06,
                f"{costs[vertex]:.6g}",
                ha="center",
                va="bottom",
                fontsize=FONT_SIZE - 2,
            )
    columns, rows = np.array(list(place.values())).T
    ax.scatter(columns, rows, s=28, color=TREE_COLOUR, zorder=3)

    # Pairs with the root, with a vertex that follows all, or that others imply only add clutter.
    predecessors = instance.successors.predecessor_counts()
    many = instance.size > _MOST_BOLD_ARROWS
    last = np.flatnonzero(many & (predecessors == instance.size - 1)).tolist()
    direct = [] if instance.successors.has_large_classes else essential_pairs(instance).tolist()
    pairs = [(s, t) for s, t in direct if s not in instance.roots and t not in last]
    pairs = [(s, t) for s, t in pairs if s in place and t in place]
    for s, t in pairs:
        rise = place[s][1] - place[t][1]
        arrow = FancyArrowPatch(
            place[s],
            place[t],
            arrowstyle="-|>",
            connectionstyle=f"arc3,rad={np.clip(3 / rise, -0.25, 0.25)}",
            mutation_scale=11,
            shrinkA=4,
            shrinkB=4,
            color=PRECEDENCE_COLOUR,
            linestyle="--",
            linewidth=0.9,
            alpha=max(0.3, min(1, _MOST_BOLD_ARROWS / len(pairs))),
            zorder=1,
        )
        ax.add_patch(arrow)
    keys = [Line2D([], [], color=TREE_COLOUR, label="arc, with its cost")]
    if pairs:
        keys.append(Line2D([], [], color=PRECEDENCE_COLOUR, linestyle="--", label="must precede"))
    keys += [Line2D([], [], linestyle="", label=f"all precede {layout.labels[t]}") for t in last]
    legend_below(ax, keys, 3)
    ax.set(xlim=(-0.5, tree_width(layout) / STEP_WIDTH - 0.5), ylim=(len(place) - 0.3, -0.7))
    ax.set_axis_off()
