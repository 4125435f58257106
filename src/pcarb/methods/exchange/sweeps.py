"""Go over the links again and again, and try an exchange with each one that is due."""

from typing import NamedTuple

import numpy as np

from pcarb.kernels.jit import Floats, HalfInts, Ints, index, inline, kernel, smaller, uniform
from pcarb.methods.exchange.lateness import (
    CrossingPairs,
    LatenessPrices,
    TerminalPairs,
    price_shifts,
)
from pcarb.methods.exchange.moves import (
    FundamentalCycle,
    exchange,
    keeps_precedences,
    list_moved,
    run_of,
    walk_cycle,
)
from pcarb.methods.exchange.tree import ExchangeTree
from pcarb.methods.reduction.links import Links

_SWEEP, _LINK = 0, 1
_WORK_PER_LINK, _WORK_PER_TRY, _WORK_PER_STEP, _WORK_PER_PAIR = 2, 60, 9, 7
# In sweeps: the longest rest of a link, but for its cycle's length, and that of a possible wait.
_LONGEST_REST, _WAIT_REST = 10.0, 5.0
_STEPS_TO_DOUBLE_A_REST = 80.0
_FARTHEST_REACH = 8.0


class AnnealingStage(NamedTuple):
    """The temperature and prices of one stage of an episode.

    Exchanges whose arcs alone cost about `reach` more are still tried often.
    """

    temperature: float
    reach: float
    prices: LatenessPrices


class SweepScratch(NamedTuple):
    """The arrays that the sweeps over the links work in.

    A link rests until the sweep that it is `due`. `at` has the last sweep and link.
    """

    due: HalfInts
    at: Ints
    random: Ints
    noise: Floats
    cycle: FundamentalCycle
    crossing: CrossingPairs


@inline
def _exponential(scratch: SweepScratch) -> float:
    return float(scratch.noise[index(uniform(scratch.random) * len(scratch.noise))])


@inline
def _choose(
    links: Links, tree: ExchangeTree, link: int, stage: AnnealingStage, scratch: SweepScratch
) -> tuple[int, int, float, float]:
    """The arc to add, the step of the arc to drop, the change in the arcs' cost, and the least one.

    Arcs with the same terminals below them move those alike, so only the best of them competes.
    """
    cycle, vertices = scratch.cycle, tree.vertices
    best_arc, best_top, best_change, best_score, least = -1, 0, 0.0, np.inf, np.inf
    for side in range(2):
        turned, change, top, steps = links.cost[2 * link + side], np.inf, 0, cycle.steps[side]
        for step in range(steps):
            if turned == np.inf:
                break
            vertex = vertices[index(cycle.side[side, step])]
            if turned - vertex.cost < change:
                change, top = turned - vertex.cost, step
            turned += vertex.back - vertex.cost
            if (
                step + 1 < steps
                and turned < np.inf
                and vertices[index(cycle.side[side, step + 1])].count == vertex.count
            ):
                continue
            score = np.inf
            if vertex.count and change < _FARTHEST_REACH * stage.reach:
                score = change - stage.reach * _exponential(scratch)
                least = smaller(least, change)
            elif not vertex.count and change < stage.temperature * _exponential(scratch):
                score = change - stage.reach * _exponential(scratch)
            if score < best_score:
                best_arc, best_top, best_change, best_score = 2 * link + side, top, change, score
            change = np.inf
    return best_arc, best_top, best_change, least


@inline
def _try_move(
    links: Links,
    tree: ExchangeTree,
    pairs: TerminalPairs,
    arc: int,
    top: int,
    room: float,
    stage: AnnealingStage,
    scratch: SweepScratch,
) -> int:
    """Make it if waits and lateness rise by at most `room`. Returns the work."""
    cycle, wait, work = scratch.cycle, 0.0, 0
    low, high = run_of(tree, cycle.side[arc & 1, top])
    if high > low:
        if len(pairs.other) == 0 and room < 0:
            return 0
        room += list_moved(links, tree, cycle, arc, top)
        change, wait, looks = price_shifts(
            tree, pairs, stage.prices, low, high, cycle.shift, scratch.crossing
        )
        work = _WORK_PER_PAIR * looks + _WORK_PER_TRY + 2 * top
        if change > room or not keeps_precedences(tree, pairs, cycle, arc, top):
            return work
    exchange(links, tree, cycle, arc, top, wait)
    return work + _WORK_PER_STEP * (cycle.steps[0] + cycle.steps[1]) + high - low


@kernel
def sweep_links(
    links: Links,
    tree: ExchangeTree,
    pairs: TerminalPairs,
    stage: AnnealingStage,
    scratch: SweepScratch,
    most_work: float,
) -> float:
    vertices, due, cycle, timed = tree.vertices, scratch.due, scratch.cycle, len(pairs.other) > 0
    sweep, link, work = scratch.at[_SWEEP], scratch.at[_LINK], 0
    while work < most_work:
        link, work = link + 1, work + _WORK_PER_LINK
        if link >= len(due):
            sweep, link = sweep + 1, 0
        if due[index(link)] > sweep:
            continue
        one, other = vertices[links.head[2 * link]], vertices[links.head[2 * link + 1]]
        rest, arc, top, room = _LONGEST_REST, -1, 0, 0.0
        work += _WORK_PER_TRY
        if one.arc == 2 * link or other.arc == 2 * link + 1:
            # To exchange an arc for itself only chooses its wait anew.
            lower = one if one.arc == 2 * link else other
            if timed and (lower.wait > 0 or 0 < lower.count < vertices[lower.parent].count):
                walk_cycle(links, tree, link, cycle)
                arc, rest = int(lower.arc), 1.0 if lower.wait > 0 else _WAIT_REST
        else:
            walk_cycle(links, tree, link, cycle)
            steps = cycle.steps[0] + cycle.steps[1]
            arc, top, change, least = _choose(links, tree, link, stage, scratch)
            room = stage.temperature * _exponential(scratch) - change
            rest = smaller(rest, np.exp(smaller(least / stage.reach, 9.0))) * (
                1 + steps / _STEPS_TO_DOUBLE_A_REST
            )
            work += _WORK_PER_STEP * steps
        due[link] = sweep + 1 + int(rest * (0.5 + uniform(scratch.random)) - 0.5)
        if arc >= 0:
            dropped = vertices[cycle.side[arc & 1, top]].arc
            work += _try_move(links, tree, pairs, arc, top, room, stage, scratch)
            if dropped >> 1 != link and vertices[links.head[arc]].arc == arc:
                due[dropped >> 1] = sweep + 1
    scratch.at[_SWEEP], scratch.at[_LINK] = sweep, link
    return work
