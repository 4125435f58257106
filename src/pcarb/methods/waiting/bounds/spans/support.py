"""The part of a fractional solution that separation looks at."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.time_order import TimeOrder
from pcarb.kernels.jit import Floats, Ints, floats, ints, kernel, leaf
from pcarb.methods.waiting.bounds.spans.columns import SpanColumns, some_columns

_LEAST_VALUE, _LEAST_ANCHOR = 0.004, 0.03
_MOST_TAILS, _MOST_ANCHORS = 5, 9


class Support(NamedTuple):
    """Columns with their values `x`, and the vertices from which a span is worth measuring.

    The anchors of j are `anchor[anchor_start[j]:anchor_start[j + 1]]`; a position there is a state.
    """

    columns: SpanColumns
    x: Floats
    anchor_start: Ints
    anchor: Ints


def support_of(columns: SpanColumns, order: TimeOrder, x: Floats) -> Support:
    used = np.flatnonzero((x > _LEAST_VALUE) & (columns.level >= 0))
    size = len(order.rank)
    anchors = np.zeros(size + 1, np.int64), np.zeros(size * _MOST_ANCHORS, np.int64)
    support = Support(some_columns(columns, used), x[used], *anchors)
    _choose_anchors(support.columns.start, support.columns.tail, support.x, order, *anchors)
    return support._replace(anchor=support.anchor[: support.anchor_start[-1]])


@leaf
def _nearest_common(order: TimeOrder, one: int, other: int, direction: int) -> int:
    """The first vertex after both (direction 1) or the last before both (-1), or else -1."""
    position = order.rank[one] + direction
    while 0 <= position < len(order.rank):
        vertex = order.ranked[position]
        if direction > 0 and order.no_later[one, vertex] and order.no_later[other, vertex]:
            return vertex
        if direction < 0 and order.no_later[vertex, one] and order.no_later[vertex, other]:
            return vertex
        position += direction
    return -1


@kernel
def _choose_anchors(
    start: Ints, tail: Ints, x: Floats, order: TimeOrder, anchor_start: Ints, anchor: Ints
) -> None:
    """Each vertex's likeliest parents, and the nearest vertices before and after pairs of them."""
    size, count = len(order.rank), 0
    mass, taken = floats(size, 0.0), ints(size, -1)
    for vertex in range(size):
        first = count
        for column in range(start[vertex], start[vertex + 1]):
            mass[tail[column]] += x[column]
        while count - first < _MOST_TAILS:
            best, most = -1, _LEAST_ANCHOR
            for column in range(start[vertex], start[vertex + 1]):
                if taken[tail[column]] != vertex and mass[tail[column]] > most:
                    best, most = tail[column], mass[tail[column]]
            if best < 0:
                break
            anchor[count], taken[best], count = best, vertex, count + 1
        for column in range(start[vertex], start[vertex + 1]):
            mass[tail[column]] = 0.0
        for second in range(first, count):
            for index in range(first, second):
                for side in range(2):
                    common = _nearest_common(order, anchor[index], anchor[second], 2 * side - 1)
                    one, other = anchor[index], anchor[second]
                    apart = not (order.no_later[one, other] or order.no_later[other, one])
                    new = common >= 0 and common != vertex and taken[common] != vertex
                    if apart and new and count - first < _MOST_ANCHORS:
                        anchor[count], taken[common], count = common, vertex, count + 1
        anchor_start[vertex + 1] = count
