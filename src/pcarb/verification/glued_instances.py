"""Instances too large to enumerate whose optimum is known, since it is that of their blocks.

Each block hangs by its root from a vertex that is there already. No arc leads back, and a block's
times can all shift together, so the optima add up. Further precedences can only raise the optimum,
and do not if a best tree keeps them. They tie the blocks together, and can make the order narrow.
"""

import math
from functools import cache
from itertools import permutations
from random import Random
from typing import NamedTuple

from pcarb.problem.instance import Instance
from pcarb.problem.relations import binding_pairs
from pcarb.problem.solution import PCMCA_WT
from pcarb.run import evaluate
from pcarb.verification.enumeration import enumerated_best
from pcarb.verification.shapes import SHAPES, Arcs, block

_BLOCKS_PER_SHAPE = 150


class SolvedInstance(NamedTuple):
    """An instance with its optimum and the parents of a best tree."""

    instance: Instance
    optimum: float
    parent: list[int]


def glued_instance(seed: int, problem: str, sizes: tuple[int, int] = (10, 70)) -> SolvedInstance:
    """Each shape in turn, and then all of them mixed."""
    random = Random(f"glued {seed}")
    shapes = [*([shape] for shape in SHAPES), list(SHAPES)][seed % (len(SHAPES) + 1)]
    plain = _glue(random, shapes, problem, random.randint(sizes[0], sizes[1] - 7))
    pairs = plain.instance.precedences.tolist() + _kept_pairs(random, plain, problem)
    size, factor = plain.instance.size, random.choice([1, 1, 1, 0.01, 1 / 3, 1000, 1e-5 * math.pi])
    label = random.sample(range(size), size)
    tails, heads, costs = plain.instance.tails, plain.instance.heads, plain.instance.costs
    instance = Instance.from_arcs(
        [(label[i], label[j], factor * c) for i, j, c in zip(tails, heads, costs, strict=True)],
        label[0],
        [(label[s], label[t]) for s, t in pairs],
        vertices=range(size),
        name=f"glued-{seed}",
    )
    parent = [-1] * size
    for vertex in range(1, size):
        parent[label[vertex]] = label[plain.parent[vertex]]
    return SolvedInstance(instance, factor * plain.optimum, parent)


def _glue(random: Random, shapes: list[str], problem: str, size: int) -> SolvedInstance:
    arcs: Arcs = []
    pairs, optima, parent, in_series = [], [], [-1], random.choice([0, 0.5, 1])
    while len(parent) < size:
        part = _solved_block(random.choice(shapes), random.randrange(_BLOCKS_PER_SHAPE), problem)
        own = part.instance
        hook = random.randrange(len(parent))
        place = [hook * (random.random() < in_series), *range(len(parent), size + own.size)]
        listed = zip(own.tails.tolist(), own.heads.tolist(), own.costs.tolist(), strict=True)
        arcs += [(place[i], place[j], cost) for i, j, cost in listed if j]
        pairs += [(place[s], place[t]) for s, t in own.precedences.tolist()]
        parent += [place[above] for above in part.parent[1:]]
        optima.append(part.optimum)
    instance = Instance.from_arcs(arcs, 0, pairs, vertices=range(len(parent)))
    return SolvedInstance(instance, math.fsum(optima), parent)


def _kept_pairs(random: Random, solved: SolvedInstance, problem: str) -> list[tuple[int, int]]:
    instance, _, parent = solved
    best = evaluate(instance, parent, binding_pairs(instance) if problem == PCMCA_WT else None)
    assert best
    time, share = best.entry_time or [0.0] * instance.size, random.choice([0, 0.01, 0.05, 0.3])

    def lies_below(vertex: int, other: int) -> bool:
        return vertex >= 0 and (vertex == other or lies_below(parent[vertex], other))

    return [
        (s, t)
        for s, t in permutations(range(1, instance.size), 2)
        if random.random() < share and time[s] <= time[t] and not lies_below(s, t)
    ]


@cache
def _solved_block(shape: str, number: int, problem: str) -> SolvedInstance:
    random = Random(f"{shape} {number}")
    while True:
        instance = block(shape, random)
        optimum, parent = enumerated_best(instance, problem)
        if optimum < math.inf and instance.size > 1:
            return SolvedInstance(
                instance, optimum, [-1, *map(parent.__getitem__, range(1, instance.size))]
            )
