"""Instances whose trees are deep or lopsided. They have few arcs, so they can be enumerated."""

from collections.abc import Callable
from random import Random

from pcarb.problem.instance import Instance

# A vertex's parent, from its number and the instance's size.
_SHAPES: dict[str, Callable[[int, int], int]] = {
    "chain": lambda vertex, size: vertex - 1,
    "broom": lambda vertex, size: min(vertex - 1, 2 * size // 3),
    "one long arm": lambda vertex, size: 0 if vertex <= 3 else vertex - 1,
    "caterpillar": lambda vertex, size: vertex - 1 if vertex % 2 else vertex - 2,
}


def deep_instance(seed: int) -> Instance:
    """A few more arcs join far ends, and a few precedences make short branches wait for long."""
    random, shape = Random(f"deep {seed}"), list(_SHAPES)[seed % len(_SHAPES)]
    size, dearest = random.choice([9, 12, 16, 24, 40]), random.choice([1, 1, 3, 20])
    parent = [-1, *(_SHAPES[shape](vertex, size) for vertex in range(1, size))]
    near, far = range(1, 4), range(size - 3, size)
    links = [
        *zip(parent[1:], range(1, size), strict=True),
        (random.choice(far), random.choice(near)),
    ]
    links += [
        (random.randrange(size), random.randrange(1, size)) for _ in range(random.randint(0, 2))
    ]
    arcs = [(i, j, random.randint(1, dearest)) for i, j in links]
    leaves = [vertex for vertex in range(size) if vertex not in parent]
    pairs = [(leaves[-1], t) for t in random.sample(leaves[:-1], min(2, len(leaves) - 1))]
    return Instance.from_arcs(
        arcs,
        0,
        [*pairs, (1, size - 1)][: random.randint(1, 3)],
        vertices=range(size),
        name=f"deep-{seed}",
    )
