"""Columns: a parent for a vertex, together with a range for its span d[j] - d[parent]."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.kernels.jit import Floats, Ints

UNBOUNDED = 2**40


class SpanColumns(NamedTuple):
    """The columns of the span relaxation, each a parent and a range of spans.

    Those of vertex j are `start[j]:start[j + 1]`. All lengths are whole numbers.

    Level k holds the spans from `grid[k]` to `grid[k + 1] - 1`. A column stands for the spans from
    `low` to `high` of its `level`. A vertex's last column stands for every parent and all longer
    spans: its tail is the root, its `arc` and level -1 and its `high` UNBOUNDED.
    """

    start: Ints
    vertex: Ints
    tail: Ints
    arc: Ints
    level: Ints
    low: Ints
    high: Ints
    grid: Ints


def level_grid(top: float, step: float, growth: float) -> Ints:
    """From 0 to beyond `top`, in steps of at least `step` that grow by this share."""
    grid = [0]
    while grid[-1] <= top:
        grid.append(grid[-1] + max(1, round(step), int(growth * grid[-1])))
    return np.array(grid)


def build_columns(graph: Graph, grid: Ints, longest: Floats, most: int) -> SpanColumns | None:
    """The graph's costs are whole. Each vertex gets the levels up to that of its `longest` span.

    None if that makes more than `most` columns.
    """
    levels = np.minimum(grid.searchsorted(longest, "right"), len(grid) - 1)
    first = grid.searchsorted(graph.cost, "right") - 1
    count = np.maximum(levels[graph.head] - first, 0)
    if count.sum() > most:
        return None
    arc = np.repeat(np.arange(len(count)), count)
    level = first[arc] + np.arange(len(arc)) - (np.cumsum(count) - count)[arc]
    entered = np.flatnonzero(np.diff(graph.start))
    ends = graph.head[arc].searchsorted(entered, "right")
    beyond = np.maximum(grid[levels[entered]], graph.cost[graph.start[entered]])
    vertex = np.insert(graph.head[arc], ends, entered)
    return SpanColumns(
        vertex.searchsorted(np.arange(graph.size + 1)),
        vertex,
        np.insert(graph.tail[arc], ends, graph.root),
        np.insert(arc, ends, -1),
        np.insert(level, ends, -1),
        np.insert(np.maximum(grid[level], graph.cost[arc]), ends, beyond).astype(np.int64),
        np.insert(grid[level + 1] - 1, ends, UNBOUNDED),
        grid,
    )


def some_columns(columns: SpanColumns, chosen: Ints) -> SpanColumns:
    """`chosen` is in increasing order."""
    vertex, *others = (field[chosen] for field in columns[1:-1])
    return SpanColumns(
        vertex.searchsorted(np.arange(len(columns.start))), vertex, *others, columns.grid
    )  # type: ignore[call-arg]
