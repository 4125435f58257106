"""Claims about two entry times that a fractional solution nearly makes, and cycles of them."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import group_by
from pcarb.graphs.time_order import TimeOrder
from pcarb.kernels.jit import FlagTable, Floats, Ints, IntTable, Singles, floats, inline, kernel
from pcarb.methods.waiting.bounds.spans.chains import Chains
from pcarb.methods.waiting.bounds.spans.columns import Columns
from pcarb.methods.waiting.bounds.spans.support import Support

# A cycle is violated if its losses add up to less than 1, which is this many units.
UNITS = 14
# Every step loses at least a unit, so that the search ends; it looks a little further for that.
BUDGET = UNITS + 2
# A chain whose last block is lighter adds nothing to the chain around it.
_LEAST_OWN_MASS = 0.02
_LANES = 64
_NOWHERE = -1e30


class Steps(NamedTuple):
    """A forward step claims d[vertex] >= d[anchor] + gain, and a backward one the reverse.

    `state` has its anchor, and `level` is that of its chain, if it has one. `loss` is the share by
    which the solution fails the claim, in units.
    """

    forward: Ints
    vertex: Ints
    state: Ints
    level: Ints
    gain: Ints
    loss: Ints


def chain_steps(support: Support, at_most: Chains, at_least: Chains) -> Steps:
    """A step at each level at which a chain's loss falls."""
    grid, parts = support.columns.grid, []
    vertex = np.repeat(np.arange(len(support.anchor_start) - 1), np.diff(support.anchor_start))
    for forward, chains, gain in ((0, at_most, 1 - grid[1:]), (1, at_least, grid[-2::-1])):
        loss = np.maximum(np.rint((1 - chains.mass) * UNITS), 1).astype(np.int64)
        falls = np.diff(loss, axis=1, prepend=UNITS - 1) < 0
        state, level = np.nonzero(
            falls & (chains.own_mass > _LEAST_OWN_MASS) & ((gain > 0) | (forward == 0))
        )
        flags = np.full(len(state), forward)
        parts.append((flags, vertex[state], state, level, gain[level], loss[state, level]))
    return Steps(*map(np.concatenate, zip(*parts, strict=True)))


@inline
def shortfall(
    columns: Columns,
    no_later: FlagTable,
    column: int,
    forward: int,
    anchor: int,
    gain: int,
    cap: int,
) -> int:
    """How much of a step's gain is lost if the tree has this column, up to `cap`."""
    tail = columns.tail[column]
    ordered = no_later[anchor, tail] if forward else no_later[tail, anchor]
    lost = gain - columns.low[column] if forward else gain + columns.high[column]
    return cap if not ordered or lost > cap else lost if lost > 0 else 0


@kernel
def _list_ramps(support: Support, no_later: FlagTable, cap: int, table: IntTable) -> int:
    columns, count, best = support.columns, 0, floats(UNITS, 0.0)
    for vertex in range(len(no_later)):
        first, last = columns.start[vertex], columns.start[vertex + 1]
        for index in range(2 * support.anchor_start[vertex], 2 * support.anchor_start[vertex + 1]):
            state, forward = index >> 1, index & 1
            for units in range(UNITS):
                best[units] = -np.inf
            for choice in range(2 * first, 2 * last):
                own = columns.low[choice >> 1] if forward else -columns.high[choice >> 1]
                gain, kept = own + (choice & 1) * (cap // 2), 0.0
                for column in range(first, last):
                    lost = shortfall(
                        columns, no_later, column, forward, support.anchor[state], gain, cap
                    )
                    kept += support.x[column] * (cap - lost)
                units = int((1 - kept / cap) * UNITS + 0.5)
                units = units if units > 0 else 1
                if units < UNITS - 1 and gain > best[units]:
                    best[units] = gain
            most = 0.0 if forward else -np.inf
            for units in range(UNITS):
                if best[units] > most:
                    most = best[units]
                    table[0, count], table[1, count], table[2, count] = forward, vertex, state
                    table[3, count], table[4, count], table[5, count] = -1, int(most), units
                    count += 1
    return count


def ramp_steps(support: Support, order: TimeOrder, cap: int) -> Steps:
    """Steps of one vertex each, where falling short by less than `cap` loses only that share."""
    table = np.empty((6, 2 * UNITS * len(support.anchor)), np.int64)
    count = _list_ramps(support, order.no_later, cap, table)
    return Steps(*table[:, :count])


def gainful_cycles(
    support: Support, order: TimeOrder, steps: Steps, least: int, origins: Ints
) -> IntTable:
    """For each origin, the closed walk of least loss that gains `least`: steps, padded with -1."""
    anchor = support.anchor[steps.state]
    source, target = (np.where(steps.forward == way, anchor, steps.vertex) for way in (1, 0))
    walks = np.full((len(origins), BUDGET + 1), -1)
    _search(order, source, target, steps.gain.astype(float), steps.loss, least, origins, walks)
    return walks[walks[:, 0] >= 0]


@inline
def _raise_lanes(row: Singles, best: Singles, at: int, gain: float) -> None:
    # With a constant for its length, the loop would be unrolled and not vectorised.
    first, more = np.uint64(at * _LANES), np.float32(gain)
    for lane in range(np.uint64(len(row))):
        value = best[first + lane] + more
        row[lane] = value if value > row[lane] else row[lane]


@kernel
def _search(
    order: TimeOrder,
    source: Ints,
    target: Ints,
    gain: Floats,
    loss: Ints,
    least: int,
    origins: Ints,
    walks: IntTable,
) -> None:
    """`best[spent * size + v, lane]` is the most that a walk from the lane's origin gains to v."""
    size = len(order.rank)
    start, entering = group_by(target, size)
    flat = np.empty((BUDGET + 1) * size * _LANES, np.float32)
    best = flat.reshape(((BUDGET + 1) * size, _LANES))
    for block in range(0, len(origins), _LANES):
        lanes = _LANES if block + _LANES < len(origins) else len(origins) - block
        width = (lanes + 31) // 32 * 32
        row = np.empty(width, np.float32)
        for spent in range(BUDGET + 1):
            for position in range(size):
                vertex = order.ranked[position]
                for lane in range(width):
                    row[lane] = _NOWHERE
                if spent:
                    _raise_lanes(row, flat, (spent - 1) * size + vertex, 0.0)
                for lane in range(0 if spent else lanes):
                    row[lane] = 0 if origins[block + lane] == vertex else _NOWHERE
                for index in range(start[vertex], start[vertex + 1]):
                    step = entering[index]
                    if loss[step] <= spent:
                        _raise_lanes(
                            row, flat, (spent - loss[step]) * size + source[step], gain[step]
                        )
                for index in range(order.start[vertex], order.start[vertex + 1]):
                    _raise_lanes(row, flat, spent * size + order.before[index], 0.0)
                for lane in range(width):
                    best[spent * size + vertex, lane] = row[lane]
        for lane in range(lanes):
            # The last step is the origin's own, or most origins would find the same few cycles.
            vertex, spent, last = origins[block + lane], 0, -1
            for total in range(BUDGET + 1):
                for index in range(start[vertex], start[vertex + 1] if last < 0 else 0):
                    step = entering[index]
                    if (
                        gain[step] > 0
                        and loss[step] <= total
                        and best[(total - loss[step]) * size + source[step], lane] + gain[step]
                        >= least
                    ):
                        last, spent = step, total - loss[step]
            if last < 0:
                continue
            walks[block + lane, 0], vertex, length = last, source[last], 1
            while spent:
                value, came = best[spent * size + vertex, lane], -1
                if best[(spent - 1) * size + vertex, lane] >= value:
                    spent -= 1
                    continue
                for index in range(start[vertex], start[vertex + 1]):
                    step = entering[index]
                    if loss[step] <= spent:
                        earlier = best[(spent - loss[step]) * size + source[step], lane]
                        came = step if earlier + np.float32(gain[step]) >= value else came
                if came >= 0:
                    walks[block + lane, length], length = came, length + 1
                    vertex, spent = source[came], spent - loss[came]
                    continue
                for index in range(order.start[vertex], order.start[vertex + 1]):
                    if best[spent * size + order.before[index], lane] >= value:
                        came = order.before[index]
                vertex = came
