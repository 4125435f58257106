"""Blocks of a few vertices, in shapes that trouble a solver in different ways. The root is 0."""

import math
from collections.abc import Callable
from itertools import permutations
from random import Random

from pcarb.problem.instance import Instance

Arcs = list[tuple[int, int, float]]


def _plane(random: Random) -> Arcs:
    """Points, of which some lie on others or on the root."""
    points = [(0.0, 0.0)]
    for _ in range(random.randint(3, 5)):
        fresh = random.uniform(-9, 9), random.uniform(-9, 9)
        points.append(random.choice(points) if random.random() < 0.3 else fresh)
    return [(i, j, math.dist(p, q)) for (i, p), (j, q) in permutations(enumerate(points), 2)]


def _grid(random: Random) -> Arcs:
    """Streets in two rows, most of them two-way."""
    length = random.randint(2, 4)
    links = [(k, k + length) for k in range(length)]
    links += [(k, k + 1) for k in range(2 * length - 1) if k != length - 1]
    arcs: Arcs = [(i, j, random.randint(1, 9)) for i, j in links]
    return arcs + [(j, i, cost) for i, j, cost in arcs if random.random() < 0.85]


def _layers(random: Random) -> Arcs:
    layers = [[0], [1, 2], [3, 4], [5, 6]]
    steps = [(i, j) for k in range(3) for i in layers[k] for j in layers[k] + layers[k + 1]]
    return [(i, j, random.randint(1, 30)) for i, j in steps if i != j]


def _drawn(costs: list[float]) -> Callable[[Random], Arcs]:
    def arcs(random: Random) -> Arcs:
        pairs = permutations(range(random.randint(4, 6)), 2)
        return [(i, j, random.choice(costs)) for i, j in pairs if random.random() < 0.7]

    return arcs


SHAPES: dict[str, Callable[[Random], Arcs]] = {
    "plane": _plane,
    "grid": _grid,
    "layers": _layers,
    "ties": _drawn([1, 1, 2]),
    "zeros": _drawn([0, 0, 0, 1, 7]),
    "decimals": _drawn([k / 10 for k in range(1, 60)]),
}


def block(shape: str, random: Random) -> Instance:
    """Its precedences are not closed, and may form cycles. It may have no tree."""
    arcs = SHAPES[shape](random)
    size = 1 + max((max(i, j) for i, j, _ in arcs), default=0)
    order = random.sample(range(1, size), size - 1)
    forward, backward = random.choice([0.2, 0.4]), random.choice([0, 0, 0.15])
    pairs = [
        (s, t)
        for s, t in permutations(order, 2)
        if random.random() < (forward if order.index(s) < order.index(t) else backward)
    ]
    return Instance.from_arcs(arcs, 0, pairs, vertices=range(size))
