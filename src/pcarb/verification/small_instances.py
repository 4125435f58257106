"""Instances small enough to enumerate, made to be awkward."""

from collections.abc import Callable
from dataclasses import replace
from itertools import permutations
from random import Random

import numpy as np

from pcarb.problem.instance import Instance
from pcarb.verification.deep_instances import deep_instance


def _beside(dear: float, cheap: Callable[[Random], float]) -> Callable[[Random], float]:
    return lambda random: dear if random.random() < 0.4 else cheap(random)


COST_FAMILIES: dict[str, Callable[[Random], float]] = {
    "decimals beside 1e6": _beside(1e6, lambda random: random.randint(0, 100) / 100),
    "decimals beside 1e9": _beside(1e9, lambda random: random.randint(0, 999) / 100),
    "metres beside 1e9": _beside(1e9, lambda random: random.randint(100, 2_000_000) / 100),
    "tiny beside 1e9": _beside(1e9, lambda random: random.randint(1, 99) / 1e7),
    "reals beside 1e9": _beside(1e9, lambda random: random.uniform(0, 10)),
    "near 1e6": lambda random: 1e6 - random.randint(0, 20),
    "near 1e9": lambda random: 1e9 - random.randint(0, 50),
    "two tiers": lambda random: random.choice([0, 1e6]) + random.randint(0, 20),
    "three tiers": lambda random: random.choice([0, 1e4, 1e8]) + random.randint(0, 20),
    "large whole numbers": lambda random: random.randint(0, 10**9),
    "from 1e-7 to 1e9": lambda random: 10 ** random.uniform(-7, 9),
}


def verification_instance(seed: int) -> Instance:
    """Every other one has costs of an awkward size, from each family in turn. A sixth are deep."""
    if seed % 6 == 4:
        return deep_instance(seed // 6)
    if seed % 2 == 0:
        return small_instance(seed)
    return with_costs(list(COST_FAMILIES)[seed // 2 % len(COST_FAMILIES)], seed)


def with_costs(family: str, seed: int) -> Instance:
    instance, random = small_instance(seed), Random(f"{family} {seed}")
    costs = [COST_FAMILIES[family](random) for _ in instance.costs]
    return replace(instance, costs=np.array(costs, float))


def small_instance(seed: int) -> Instance:
    """Up to 7 vertices, with zero or fractional costs, sparse graphs, and open or cyclic R."""
    random = Random(seed)
    size = random.choice([2, 3, 4, 4, 5, 5, 5, 6, 6, 6, 6, 7, 7])
    order = random.sample(range(size), size)
    draw_cost = random.choice(
        [
            lambda: random.randint(1, 20),
            lambda: random.randint(0, 100),
            lambda: random.choice([0, 0, 1, 2]),
            lambda: random.choice([0, 0, 0, 1, 7, 30]),
            lambda: random.randint(0, 999) / 100,
            lambda: random.uniform(0, 10),
        ]
    )
    arc_density = random.choice([0.45, 0.6] if size == 7 else [0.5, 0.7, 1.0])
    arcs = [
        (tail, head, draw_cost())
        for tail, head in permutations(order, 2)
        if random.random() < arc_density
    ]
    if random.random() < 0.5:
        # Dear arcs from the root make deep trees, in which precedences matter.
        arcs = [arc for arc in arcs if arc[0] != order[0]]
        arcs += [(order[0], head, draw_cost() + random.choice([0, 9, 25])) for head in order[1:]]
    forward, backward = random.choice([0.15, 0.3, 0.6]), random.choice([0, 0, 0, 0.1])
    precedences = [
        (s, t)
        for s, t in permutations(order, 2)
        if random.random() < (forward if order.index(s) < order.index(t) else backward)
        and (t != order[0] or random.random() < 0.1)
    ]
    return Instance.from_arcs(
        arcs, order[0], precedences, vertices=range(size), name=f"small-{seed}"
    )
