"""Sparse two-way networks in the plane, like those of roads or pipes."""

import math

import numpy as np
from numpy.typing import NDArray

from pcarb.generators.random import seeded
from pcarb.problem.errors import InputError, unknown
from pcarb.problem.instance import Instance
from pcarb.problem.limits import require_size
from pcarb.problem.successor_sets import Block, SuccessorSets

Points = NDArray[np.float64]
Ends = NDArray[np.int64]

PATTERNS = ("pairs", "classes", "chain")
_SPACING, _MOST_DETOUR = 100.0, 1.3
_SITES_PER_CLUSTER, _SHARE_IN_CLUSTERS = 200, 0.7
_MOST_PAIRS = 2_000_000


def plane_instance(
    size: int,
    *,
    shape: str = "town",
    pattern: str = "pairs",
    precedences: int | None = None,
    seed: int = 0,
) -> Instance:
    """A network with `coordinates`, whole costs and the root 0, which both problems can solve.

    :param shape: A "town" has clustered points, joined by their Delaunay triangulation. A "grid"
        has streets that cross at right angles. A link costs 1 to 1.3 times its length.
    :param pattern: Random "pairs"; two "classes", of which the second is three times as large and
        comes after the first; or one "chain" in a random order.
    :param precedences: Their number; for classes, at most so many. By default one for every 50
        vertices.
    """
    require_size(size)
    shapes = {"town": _town, "grid": _grid}
    if shape not in shapes:
        raise unknown("shape", shape, shapes)
    if pattern not in PATTERNS:
        raise unknown("pattern", pattern, PATTERNS)
    if size < 4:
        raise InputError(f"a network in the plane needs at least 4 vertices, not {size}")
    count = max(1, size // 50) if precedences is None else precedences
    if count < 0 or (count > _MOST_PAIRS and pattern != "classes"):
        raise InputError(f"the number of precedences must be from 0 to {_MOST_PAIRS:,}")
    random = seeded(seed)
    points, (one, other) = shapes[shape](random, size)
    length = np.linalg.norm(points[one] - points[other], axis=1)
    costs = np.ceil(length * random.uniform(1, _MOST_DETOUR, len(one)))
    blocks = _precedences(random, _leaves(random, size, one, other), pattern, count)
    name, ends = f"{shape}-{size}-{seed}", np.array([one, other], np.int32)
    network = Instance(
        tuple(range(size)),
        ends[0],
        ends[1],
        costs,
        ends[0, :0],
        0,
        name,
        coordinates=points.round(1),
    )
    return network.both_ways().with_sets(SuccessorSets.of_blocks(size, blocks))


def _town(random: np.random.Generator, size: int) -> tuple[Points, Ends]:
    from scipy.spatial import Delaunay  # slow to load

    side = _SPACING * math.sqrt(size)
    centres = random.uniform(0, side, (1 + size // _SITES_PER_CLUSTER, 2))
    spread = random.uniform(1, 4, (len(centres), 1)) * _SPACING
    home = random.integers(len(centres), size=size)
    clustered = centres[home] + spread[home] * random.normal(size=(size, 2))
    scattered = random.uniform(0, side, (size, 2))
    points = np.where(random.random((size, 1)) < _SHARE_IN_CLUSTERS, clustered, scattered)
    start, neighbours = Delaunay(points).vertex_neighbor_vertices
    ends = np.array([np.repeat(np.arange(size), np.diff(start)), neighbours])
    return points, ends[:, ends[0] < ends[1]]


def _grid(random: np.random.Generator, size: int) -> tuple[Points, Ends]:
    """Filled row by row. The blocks differ in length and in depth."""
    columns, vertices = math.ceil(math.sqrt(size)), np.arange(size)
    row, column = np.divmod(vertices, columns)
    x, y = np.cumsum(random.uniform(0.6, 1.4, (2, columns)) * _SPACING, axis=1)
    along, across = vertices[column > 0], vertices[row > 0]
    ends = np.hstack([[along - 1, along], [across - columns, across]])
    return np.column_stack([x[column], y[row]]), ends


def _leaves(random: np.random.Generator, size: int, one: Ends, other: Ends) -> Ends:
    """Those of a random tree, shuffled. That tree keeps any order among them."""
    from scipy.sparse import coo_array, csgraph

    ends = one.astype(np.int32), other.astype(np.int32)  # SciPy 1.17.0 refuses 64-bit indices here
    weights = coo_array((1 + random.random(len(one)), ends), shape=(size, size))
    degree = np.bincount(np.concatenate(csgraph.minimum_spanning_tree(weights).nonzero()))
    return random.permutation(1 + np.flatnonzero(degree[1:] == 1))


def _precedences(
    random: np.random.Generator, leaves: Ends, pattern: str, count: int
) -> list[Block]:
    """Each pair follows the order of the leaves."""
    if pattern == "classes":
        early = max(1, math.isqrt(count // 3))
        needed = early + min(3 * early, count) if count else 0
    elif pattern == "chain":
        pairs, needed = np.column_stack([np.arange(count), np.arange(count) + 1]), count + 1
    else:
        possible = len(leaves) * (len(leaves) - 1) // 2
        drawn = random.choice(max(possible, count), count, replace=False)
        later = ((1 + np.sqrt(1 + 8 * drawn)) // 2).astype(np.int64)
        pairs = np.column_stack([drawn - later * (later - 1) // 2, later])
        needed = later.max(initial=-1) + 1
    if needed > len(leaves):
        raise InputError(
            f"the network is too small for {count:,} precedences as {pattern}: "
            f"only {len(leaves):,} of its vertices can take part"
        )
    if pattern == "classes":
        return [(leaves[:early].tolist(), leaves[early:needed].tolist())]
    return leaves[pairs][:, :, None].tolist()
