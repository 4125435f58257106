"""Feeders: gas, water or low-voltage networks, which are trees with a few loops."""

import math

import numpy as np

from pcarb.generators.random import seeded
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.limits import require_size

_SPACING, _SHARE_WITH_A_HOUSE, _SERVICE_LENGTHS = 50.0, 0.7, (5, 30)


def feeder_instance(junctions: int, *, loops: int = 3, first: int = 4, seed: int = 0) -> Instance:
    """A shortest tree through random junctions, with whole costs, coordinates and a root "depot".

    Each of 70% of the junctions has a house. All links go both ways.

    :param loops: How many further links join neighbouring junctions.
    :param first: How many houses precede all the others.
    """
    from scipy.sparse import coo_array, csgraph  # slow to load
    from scipy.spatial import Delaunay

    houses = round(_SHARE_WITH_A_HOUSE * junctions)
    if junctions < 4 or not 0 <= first <= houses:
        raise InputError("a feeder needs 4 junctions, and has houses at 70% of them to come first")
    require_size(junctions + houses)
    random = seeded(seed)
    points = random.uniform(0, _SPACING * math.sqrt(junctions), (junctions, 2))
    start, neighbours = Delaunay(points).vertex_neighbor_vertices
    ends = np.array([np.repeat(np.arange(junctions), np.diff(start)), neighbours], np.int32)
    one, other = ends[:, ends[0] < ends[1]]
    length = np.linalg.norm(points[one] - points[other], axis=1)
    weights = coo_array((length, (one, other)), shape=(junctions, junctions))
    used = np.asarray(csgraph.minimum_spanning_tree(weights)[one, other]).ravel() > 0
    # The longest links of a triangulation run along its rim.
    spare = np.flatnonzero(~used & (length <= np.quantile(length[~used], 0.5)))
    if not 0 <= loops <= len(spare):
        raise InputError(
            f"{junctions} junctions have room for 0 to {len(spare)} loops, not {loops}"
        )
    used[random.choice(spare, loops, replace=False)] = True
    at, service = random.permutation(junctions)[:houses], random.uniform(*_SERVICE_LENGTHS, houses)
    angle = random.uniform(0, 2 * math.pi, houses)
    places = points[at] + (service * [np.cos(angle), np.sin(angle)]).T
    names = [f"h{number}" for number in range(1, houses + 1)]
    network = Instance(
        ("depot", *(f"j{number}" for number in range(1, junctions)), *names),
        np.append(one[used], at),
        np.append(other[used], junctions + np.arange(houses)),
        np.ceil(np.append(length[used], service)),
        one[:0],
        name=f"feeder-{junctions}-{loops}-{seed}",
        coordinates=np.vstack([points, places]).round(1),
    )
    return network.both_ways().with_classes(names[:first], names[first:])
