"""Claims about two entry times that a fractional solution nearly makes."""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.time_order import TimeOrder
from pcarb.kernels.jit import FlagTable, Ints, IntTable, floats, inline, kernel
from pcarb.methods.waiting.bounds.spans.chains import Chains
from pcarb.methods.waiting.bounds.spans.columns import SpanColumns
from pcarb.methods.waiting.bounds.spans.support import Support

# A cycle is violated if its losses add up to less than 1, which is this many units.
UNITS = 14
# A chain whose last block is lighter adds nothing to the chain around it.
_LEAST_OWN_MASS = 0.02


class SpanSteps(NamedTuple):
    """The steps from which the rows of the span relaxation are made.

    A forward step claims d[vertex] >= d[anchor] + gain, and a backward one the reverse. `state` has
    its anchor, and `level` is that of its chain, if it has one. `loss` is the share by which the
    solution fails the claim, in units.
    """

    forward: Ints
    vertex: Ints
    state: Ints
    level: Ints
    gain: Ints
    loss: Ints


def chain_steps(support: Support, at_most: Chains, at_least: Chains) -> SpanSteps:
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
    return SpanSteps(*map(np.concatenate, zip(*parts, strict=True)))


@inline
def shortfall(
    columns: SpanColumns,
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


def ramp_steps(support: Support, order: TimeOrder, cap: int) -> SpanSteps:
    """Steps of one vertex each, where falling short by less than `cap` loses only that share."""
    table = np.empty((6, 2 * UNITS * len(support.anchor)), np.int64)
    count = _list_ramps(support, order.no_later, cap, table)
    return SpanSteps(*table[:, :count])
