"""Instances small enough to enumerate, made to be awkward."""

from itertools import permutations
from random import Random

from pcarb.problem.instance import Instance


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
