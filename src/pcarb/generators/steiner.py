"""The paper's reduction from the rectilinear Steiner arborescence problem to PCMCA-WT."""

import math
from collections.abc import Iterable
from itertools import pairwise, product

from pcarb.formats.text import number_text
from pcarb.generators.random import seeded
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.limits import MAX_COST, require_size
from pcarb.problem.solution import Solution

Point = tuple[float, float]


class SteinerReduction:
    """The PCMCA-WT `instance` of a rectilinear Steiner arborescence problem.

    The origin is added to the points. The optimum is the length of the shortest arborescence.

    The farthest point reaches each Steiner point for free and follows all other points, so the free
    arcs collect the Steiner points that the arborescence does not need, and serve no other.
    """

    def __init__(self, points: Iterable[Point]) -> None:
        self.points = sorted({(0.0, 0.0), *((float(x), float(y)) for x, y in points)})
        if not all(0 <= value < math.inf for point in self.points for value in point):
            raise InputError("coordinates must be finite and not negative")
        xs, ys = (sorted(set(values)) for values in zip(*self.points, strict=True))
        require_size(len(xs) * len(ys))
        self._grid = list(product(xs, ys))
        costs = {((a, y), (b, y)): b - a for a, b in pairwise(xs) for y in ys}
        costs |= {((x, a), (x, b)): b - a for a, b in pairwise(ys) for x in xs}
        far = max(self.points, key=sum)
        # The paper gives two costs to an arc from `far` to a neighbour on the grid. It must be 0.
        costs |= {(far, point): 0 for point in set(self._grid).difference(self.points)}
        name = {point: "({}, {})".format(*map(number_text, point)) for point in self._grid}
        self.instance = Instance.from_arcs(
            ((name[tail], name[head], cost) for (tail, head), cost in costs.items()),
            name[0, 0],
            ((name[point], name[far]) for point in self.points if point != far),
            vertices=name.values(),
            name="steiner",
        )

    def segments(self, solution: Solution) -> list[tuple[Point, Point]]:
        """The Steiner arborescence, as (from, to) along the grid, that a tree stands for."""
        used = {}
        for vertex in map(self._grid.index, self.points):
            while vertex not in used and (above := solution.parent[vertex]) >= 0:
                used[vertex] = (self._grid[above], self._grid[vertex])
                vertex = above
        return sorted(used.values())


def random_points(count: int, span: int = 100, seed: int = 0) -> list[Point]:
    """Points with whole coordinates from 0 to `span`."""
    if count < 0 or not 0 <= span <= MAX_COST:
        raise InputError(f"the count must not be negative, and the span from 0 to {MAX_COST:g}")
    require_size(count + 1)
    return [(x, y) for x, y in seeded(seed).integers(0, span + 1, (count, 2)).tolist()]
