"""When the flow travels, waits and enters, and who waits for whom."""

import math

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from pcarb.drawing.layout import FONT_SIZE, PRECEDENCE_COLOUR, TREE_COLOUR, WAIT_COLOUR, TreeLayout
from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution


def draw_timeline(ax: Axes, instance: Instance, solution: Solution, layout: TreeLayout) -> None:
    times = solution.entry_time
    assert times is not None
    costs, waits = solution.arc_costs(instance), solution.waits(instance)
    for vertex, row in layout.row.items():
        if (above := solution.parent[vertex]) < 0:
            continue
        left = times[above]
        ax.plot([left, left], [layout.row[above], row], color=TREE_COLOUR, linewidth=0.7)
        ax.barh(row, costs[vertex], 0.45, left, color=TREE_COLOUR)
        if not waits[vertex]:
            continue
        ax.barh(row, waits[vertex], 0.45, left + costs[vertex], color=WAIT_COLOUR, hatch="///")
        note = f"waits {waits[vertex]:.6g}"
        if pair := _cause_of_wait(instance, times, waits, layout, vertex):
            s, t = pair
            own = t == vertex
            note += (
                f" for {layout.labels[s]}"
                if own
                else f": {layout.labels[t]} follows {layout.labels[s]}"
            )
            arrow = {"arrowstyle": "-|>", "color": PRECEDENCE_COLOUR, "linestyle": "--"}
            ax.annotate("", (times[t], layout.row[t]), (times[s], layout.row[s]), arrowprops=arrow)
        ax.annotate(
            note,
            (times[vertex], row),
            xytext=(7, 0),
            textcoords="offset points",
            va="center",
            fontsize=FONT_SIZE - 1,
            parse_math=False,
        )
    ax.scatter([times[v] for v in layout.row], list(layout.row.values()), 16, "black", zorder=3)
    labels = [layout.labels[vertex] for vertex in layout.row]
    ax.set_yticks(range(len(labels)), labels, fontsize=FONT_SIZE, parse_math=False)
    end = max(times) or 1
    ax.set(xlim=(-0.02 * end, 1.25 * end), ylim=(len(labels) - 0.3, -0.7), xlabel="Time")
    ax.grid(color="0.92")
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    keys = [
        Patch(color=TREE_COLOUR, label="travel"),
        Patch(facecolor=WAIT_COLOUR, hatch="///", label="wait"),
    ]
    ax.legend(
        handles=keys,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=2,
        frameon=False,
        fontsize=FONT_SIZE,
    )


def _cause_of_wait(
    instance: Instance,
    times: tuple[float, ...],
    waits: list[float],
    layout: TreeLayout,
    vertex: int,
) -> tuple[int, int] | None:
    """A pair (s, t), entered together, with t at or below the vertex with no wait between."""
    held = [vertex]
    for member in held:
        held += [child for child in layout.children[member] if not waits[child]]
    for t in held:
        for s in instance.successors.predecessors(t).tolist():
            if s not in held and math.isclose(times[s], times[t]):
                return s, t
    return None
