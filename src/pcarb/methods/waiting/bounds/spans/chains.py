"""The heaviest set of columns that exclude each other and all prove one claim about two times.

Two columns exclude each other if one lies within the other in time and yet has a higher level.
A chain is a row of blocks, each of one vertex, in which each lies within the one before. The code
speaks of the claim "from the anchor to the vertex takes at most this level". Mirrored, with order
and levels reversed, it finds the chains for "at least".
"""

from typing import NamedTuple

import numpy as np

from pcarb.graphs.time_order import TimeOrder
from pcarb.kernels.jit import FlagTable, Ints, IntTable, SingleTable, floats, ints, kernel, leaf
from pcarb.methods.waiting.bounds.spans.support import Support


class Chains(NamedTuple):
    """The tables of the dynamic program for the heaviest chains.

    `mass[state, level]` is the weight of the best chain for the state's anchor and vertex. Its last
    block weighs `own_mass`. It starts at the level `from_level` and the state `from_state`, which
    is -1 if it is the only block. `no_later`, `turn` (the vertices in their order of work) and
    `level` are mirrored or not.
    """

    no_later: FlagTable
    turn: Ints
    level: Ints
    mass: SingleTable
    own_mass: SingleTable
    from_state: IntTable
    from_level: IntTable


def find_chains(
    support: Support, order: TimeOrder, mirrored: FlagTable | None
) -> tuple[Chains, int]:
    """`mirrored` is the transpose of `order.no_later`. Also returns the work done."""
    levels, level = len(support.columns.grid) - 1, support.columns.level
    shape = (len(support.anchor), levels)
    tables = [np.zeros(shape, kind) for kind in (np.float32, np.float32, np.int64, np.int64)]
    if mirrored is None:
        chains = Chains(order.no_later, order.ranked[::-1].copy(), level, *tables)
    else:
        chains = Chains(mirrored, order.ranked, levels - 1 - level, *tables)
    return chains, _fill(support, chains)


@kernel
def _fill(support: Support, chains: Chains) -> int:
    no_later, mass = chains.no_later, chains.mass
    anchor, start = support.anchor, support.anchor_start
    columns, levels = support.columns, mass.shape[1]
    outer, block = np.zeros(levels, np.float32), floats(levels, 0.0)
    around, work = ints(len(anchor), 0), 0
    turn_of = ints(len(chains.turn), 0)
    for position in range(len(chains.turn)):
        turn_of[chains.turn[position]] = position
    for position in range(len(chains.turn)):
        vertex, count, soonest = chains.turn[position], 0, len(turn_of)
        for state in range(start[vertex], start[vertex + 1]):
            soonest = turn_of[anchor[state]] if turn_of[anchor[state]] < soonest else soonest
        for earlier in range(position if start[vertex] < start[vertex + 1] else 0):
            other = chains.turn[earlier]
            if no_later[vertex, other]:
                for state in range(start[other], start[other + 1]):
                    around[count], count = state, count + (turn_of[anchor[state]] >= soonest)
        work += 3 * position
        # The state before the first stands for a block with nothing around it.
        for first in range(start[vertex] - 1, start[vertex + 1]):
            alone = first < start[vertex]
            for level in range(levels):
                outer[level] = 0
            for index in range(0 if alone else count):
                if no_later[anchor[around[index]], anchor[first]]:
                    row = mass[around[index]]
                    work += 4
                    for level in range(levels):
                        outer[level] = row[level] if row[level] > outer[level] else outer[level]
            work += count
            for state in range(start[vertex], start[vertex + 1]):
                if not alone and not no_later[anchor[first], anchor[state]]:
                    continue
                for column in range(columns.start[vertex], columns.start[vertex + 1]):
                    tail = columns.tail[column]
                    if no_later[tail, anchor[state]] and (alone or no_later[anchor[first], tail]):
                        block[chains.level[column]] += support.x[column]
                weight, since = 0.0, 0
                for level in range(levels):
                    if level and outer[level - 1] > weight + 1e-6:
                        weight, since = float(outer[level - 1]), level
                    weight += block[level]
                    block[level] = 0.0
                    if alone or weight > mass[state, level] + 1e-6:
                        mass[state, level], chains.from_level[state, level] = weight, since
                        chains.from_state[state, level] = first if since else -1
                        chains.own_mass[state, level] = weight - (outer[since - 1] if since else 0)
                work += 2 * levels
    return work


@leaf
def outer_state(
    support: Support, chains: Chains, vertex: int, inner: int, level: int
) -> tuple[int, int]:
    """The state and vertex of the best chain around the state `inner` of `vertex`."""
    best, best_vertex, most = -1, -1, -1.0
    for position in range(len(chains.turn)):
        other = chains.turn[position]
        if other == vertex:
            break
        if chains.no_later[vertex, other]:
            for state in range(support.anchor_start[other], support.anchor_start[other + 1]):
                # Of equal chains the first has no empty block in it.
                better = chains.mass[state, level] > most + 1e-6
                if better and chains.no_later[support.anchor[state], support.anchor[inner]]:
                    best, best_vertex, most = state, other, float(chains.mass[state, level])
    return best, best_vertex
