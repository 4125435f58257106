"""Closed walks of steps that gain time and lose little, from many origins at once."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.time_order import TimeOrder
from pcarb.kernels.jit import Ints, IntTable, Shorts, index, inline, kernel, leaf
from pcarb.methods.waiting.bounds.spans.steps import UNITS, SpanSteps
from pcarb.methods.waiting.bounds.spans.support import Support

# Every step loses at least a unit, so that the search ends; it looks a little further for that.
_LEVELS = UNITS + 3
# Each origin has a lane of a vector of 16-bit gains. A walk that falls below -_MOST is dropped.
_LANES, _MOST, _NOWHERE = 128, 8000, -20000


class _Ways(NamedTuple):
    """Ways into each vertex, by its rank and then their loss: the steps, and those of the order.

    Those into v with a loss of at most k end at `end[v * _LEVELS + k + 1]`.
    """

    end: Ints
    source: Ints
    loss: Ints
    gain: Shorts
    step: Ints


def gainful_cycles(
    support: Support, order: TimeOrder, steps: SpanSteps, least: int, origins: Ints
) -> tuple[IntTable, float]:
    """For each origin, the closed walk of least loss that gains `least`: steps, padded with -1.

    Also returns the work.
    """
    size, anchor = len(order.rank), support.anchor[steps.state]
    source, target = (np.where(steps.forward == way, anchor, steps.vertex) for way in (1, 0))
    coarseness = 1 + max(np.abs(steps.gain).max(initial=0), least) // _MOST
    # Time never falls along the order, and a walk may leave a unit of its budget unused.
    vertices, free = np.arange(size), size + len(order.before)
    source = order.rank[np.concatenate([vertices, order.before, source])]
    target = order.rank[np.concatenate([vertices, vertices.repeat(np.diff(order.start)), target])]
    loss = np.concatenate([np.ones(size, np.int64), np.zeros_like(order.before), steps.loss])
    gain = np.pad(steps.gain // coarseness, (free, 0)).astype(np.int16)
    keys = (target * _LEVELS + loss).astype(np.min_scalar_type(size * _LEVELS))
    by = np.argsort(keys, kind="stable")
    end = keys[by].searchsorted(np.arange(size * _LEVELS + 1))
    ways = _Ways(end, source[by], loss[by], gain[by], by - free)
    walks = np.full((len(origins), _LEVELS), -1)
    _search(ways, -(-least // coarseness), np.sort(order.rank[origins]), walks)
    blocks = -(-len(origins) // _LANES)
    work = 8 * blocks * float((_LEVELS - loss).sum() + 5 * _LEVELS * size) + 60 * len(loss)
    return walks[walks[:, 0] >= 0], work


@inline
def _raise_lanes(row: Shorts, best: Shorts, one: int, first: int, other: int, second: int) -> None:
    """By two ways, each with its state and its gain."""
    at, other_at = index(one * _LANES), index(other * _LANES)
    # With a constant for its length, the loop would be unrolled and not vectorised.
    for lane in range(index(len(row))):
        value, more = np.int16(best[at + lane] + first), np.int16(best[other_at + lane] + second)
        value = more if more > value else value
        row[lane] = value if value > row[lane] else row[lane]


@leaf
def _extend(ways: _Ways, spent: int, vertex: int, row: Shorts, best: Shorts) -> None:
    """`row` has the gains of the empty walks, and is left with none."""
    size, last = len(ways.end) // _LEVELS, ways.end[vertex * _LEVELS + spent + 1] - 1
    for way in range(ways.end[vertex * _LEVELS], last + 1, 2):
        one, other = index(way), index(way + (way < last))
        _raise_lanes(
            row,
            best,
            (spent - ways.loss[one]) * size + ways.source[one],
            ways.gain[one],
            (spent - ways.loss[other]) * size + ways.source[other],
            ways.gain[other],
        )
    at = index((spent * size + vertex) * _LANES)
    for lane in range(index(len(row))):
        value = row[lane] if row[lane] < np.int16(2 * _MOST) else np.int16(2 * _MOST)
        best[at + lane] = value if value >= np.int16(-_MOST) else np.int16(_NOWHERE)
        row[lane] = _NOWHERE


@leaf
def _way_with(
    ways: _Ways, best: Shorts, lane: int, spent: int, vertex: int, value: int, gaining: bool
) -> int:
    """A way into the vertex that reaches this value, or -1. With `gaining`, a step that gains."""
    size = len(ways.end) // _LEVELS
    for way in range(ways.end[vertex * _LEVELS], ways.end[vertex * _LEVELS + spent + 1]):
        earlier = best[((spent - ways.loss[way]) * size + ways.source[way]) * _LANES + lane]
        if earlier + ways.gain[way] >= value and (ways.gain[way] > 0 or not gaining):
            return way
    return -1


@leaf
def _trace(ways: _Ways, best: Shorts, lane: int, vertex: int, least: int, walk: Ints) -> None:
    size, way, spent, length = len(ways.end) // _LEVELS, -1, 0, 0
    # The last step is the origin's own, or most origins would find the same few cycles.
    while way < 0 and spent + 1 < _LEVELS:
        spent += 1
        way = _way_with(ways, best, lane, spent, vertex, least, True)
    while way >= 0:
        if ways.step[way] >= 0:
            walk[length], length = ways.step[way], length + 1
        vertex, spent = ways.source[way], spent - ways.loss[way]
        value = best[(spent * size + vertex) * _LANES + lane]
        way = _way_with(ways, best, lane, spent, vertex, value, False) if spent else -1


@kernel
def _search(ways: _Ways, least: int, origins: Ints, walks: IntTable) -> None:
    """`best` has, by loss, vertex and lane, the most that a walk from the lane's origin gains."""
    size = len(ways.end) // _LEVELS
    best = np.empty(_LEVELS * size * _LANES, np.int16)
    for block in range(0, len(origins), _LANES):
        lanes = _LANES if block + _LANES < len(origins) else len(origins) - block
        row, lane = np.empty((lanes + 63) // 64 * 64, np.int16), 0
        for other in range(len(row)):
            row[other] = _NOWHERE
        for spent in range(_LEVELS):
            for vertex in range(size):
                if lane < lanes and origins[block + lane] == vertex:
                    row[lane], lane = 0, lane + 1
                _extend(ways, spent, vertex, row, best)
        for lane in range(lanes):
            _trace(ways, best, lane, origins[block + lane], least, walks[block + lane])
