"""What it costs that a terminal is entered after one that it precedes."""

from typing import NamedTuple

from pcarb.kernels.jit import Floats, Ints, inline, larger, smaller
from pcarb.methods.exchange.tree import ExchangeTree

_HALVINGS = 12


class TerminalPairs(NamedTuple):
    """The precedences, listed by terminal.

    All that precede t are `before[before_start[t]:before_start[t + 1]]`.

    The pairs that bind the times are listed at both ends, from `start[t]` on: the `other` end, a
    `sign` that is 1 at the earlier one, the `weight` of the pair's highest price, and a `margin`
    that counts as lateness too.
    """

    before_start: Ints
    before: Ints
    start: Ints
    other: Ints
    sign: Floats
    weight: Floats
    margin: Floats


class LatenessPrices(NamedTuple):
    """The price of a unit of lateness: from 0 up to `most`, rising by `rise` with each unit.

    So where a wait has just ended a lateness, a little more or less of it has about its true price.
    """

    most: float
    rise: float


class CrossingPairs(NamedTuple):
    """The pairs with one end in a subtree: how `late` each is, its `sign` there and its `most`."""

    late: Floats
    sign: Floats
    most: Floats


@inline
def _penalty(late: float, most: float, rise: float) -> float:
    slope = smaller(larger(late, 0.0) * rise, most)
    return slope * (late - 0.5 * slope / rise)


@inline
def _slope(crossing: CrossingPairs, count: int, rise: float, wait: float) -> float:
    total = 1.0
    for pair in range(count):
        late = crossing.late[pair] + crossing.sign[pair] * wait
        total += crossing.sign[pair] * smaller(larger(late, 0.0) * rise, crossing.most[pair])
    return total


@inline
def _best_wait(crossing: CrossingPairs, count: int, rise: float) -> float:
    low = high = 0.0
    for pair in range(count):
        high = larger(high, -crossing.sign[pair] * crossing.late[pair])
    for _ in range(_HALVINGS):
        middle = 0.5 * (low + high)
        low, high = (middle, high) if _slope(crossing, count, rise, middle) < 0 else (low, middle)
        if (high - low) * rise < 0.25:
            break
    return 0.5 * (low + high)


@inline
def price_shifts(
    tree: ExchangeTree,
    pairs: TerminalPairs,
    prices: LatenessPrices,
    low: int,
    high: int,
    shift: Floats,
    crossing: CrossingPairs,
) -> tuple[float, float, int]:
    """The terminals of the run `low:high` each move in time, and may all wait too.

    Returns the change in cost with the best wait, that wait, and the number of pairs looked at.
    """
    change, slope, count, looks, rise = 0.0, 1.0, 0, 0, prices.rise
    for position in range(low, high):
        terminal = tree.order[position]
        looks += 1 + pairs.start[terminal + 1] - pairs.start[terminal]
        for pair in range(pairs.start[terminal], pairs.start[terminal + 1]):
            other, sign = pairs.other[pair], pairs.sign[pair]
            late = sign * (tree.time[terminal] - tree.time[other]) + pairs.margin[pair]
            most = prices.most * pairs.weight[pair]
            if low <= tree.place[other] < high:
                if sign > 0 and shift[terminal] != shift[other]:
                    later = late + shift[terminal] - shift[other]
                    change += _penalty(later, most, rise) - _penalty(late, most, rise)
                continue
            later = late + sign * shift[terminal]
            change += _penalty(later, most, rise) - _penalty(late, most, rise)
            slope += sign * smaller(larger(later, 0.0) * rise, most)
            crossing.late[count], crossing.sign[count], crossing.most[count] = later, sign, most
            count += sign > 0 or later > 0
    if slope >= 0:
        return change, 0.0, looks
    wait = _best_wait(crossing, count, rise)
    for pair in range(count):
        late, most = crossing.late[pair], crossing.most[pair]
        change += _penalty(late + crossing.sign[pair] * wait, most, rise) - _penalty(
            late, most, rise
        )
    return change + wait, wait, looks + 3 * count
