"""Join the ends of lines that meet, and find those that nearly do."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csgraph
from scipy.spatial import KDTree

from pcarb.formats.maps.surface import Surface
from pcarb.formats.tables.contents.site_table import Points
from pcarb.problem.errors import InputError, warn

Numbers = NDArray[np.int64]

# Ends this close differ only by the rounding of a GIS.
LEAST_TOLERANCE = 1e-6
_MOST_PAIRS = 20_000_000
# As shares of a typical line: how near a dead end must be to its own piece, and to another.
_NEAR, _NEAR_TO_ANOTHER_PIECE = 0.02, 0.25
_NEIGHBOURS = 8


@dataclass(frozen=True)
class JoinedLines:
    """Lines with the junction at each of their two `ends`, and the feature that `owns` each.

    `places` has the junctions' coordinates.
    """

    shapes: list[Points]
    owners: Numbers
    ends: Numbers
    places: Points


def joined_lines(
    features: Sequence[list[Points]], surface: Surface, tolerance: float
) -> JoinedLines:
    """A feature's parts become one line where they meet nothing but each other."""
    shapes = [part for parts in features for part in parts]
    owners = np.repeat(np.arange(len(features)), list(map(len, features)))
    points = np.array([(shape[0], shape[-1]) for shape in shapes]).reshape(-1, 2)
    distinct, first, place = np.unique(points, axis=0, return_index=True, return_inverse=True)
    tree, reach = KDTree(surface.in_space(distinct)), max(tolerance, LEAST_TOLERANCE)
    if tolerance and tree.count_neighbors(tree, reach) > _MOST_PAIRS:
        raise InputError(f"a tolerance of {tolerance:g}{surface.unit} would join most of the ends")
    junction = _components(tree.query_pairs(reach, output_type="ndarray"), len(distinct))
    # A junction lies where most of its ends do, or else the first.
    order = np.lexsort((first, -np.bincount(place), junction))
    places = distinct[order[np.unique(junction[order], return_index=True)[1]]]
    ends = junction[place].reshape(-1, 2)
    kept = _merge_parts(shapes, owners, ends)
    return JoinedLines([shapes[line] for line in kept], owners[kept], ends[kept], places)


def _merge_parts(shapes: list[Points], owners: Numbers, ends: Numbers) -> Numbers:
    """In place. Returns the lines that are left."""
    degree, kept, lines_at = np.bincount(ends.flat), np.ones(len(shapes), bool), defaultdict(list)
    for line in np.flatnonzero(np.bincount(owners)[owners] > 1).tolist():
        for junction in ends[line][degree[ends[line]] == 2].tolist():
            lines_at[junction].append(line)
    for junction, lines in lines_at.items():
        if len(set(lines)) < 2 or owners[lines[0]] != owners[lines[1]]:
            continue
        one, other = sorted(lines)
        side = int(ends[one, 1] == junction)
        turned = ends[other, side] == junction
        far, part = int(ends[other, side ^ turned]), shapes[other][:: -1 if turned else 1]
        shapes[one] = np.concatenate([shapes[one], part] if side else [part, shapes[one]])
        ends[one, side], kept[other] = far, False
        if far in lines_at:
            lines_at[far][lines_at[far].index(other)] = one
    return np.flatnonzero(kept)


def warn_of_near_misses(
    lines: JoinedLines, names: Sequence[str], is_site: NDArray[np.bool_], surface: Surface
) -> None:
    """Of ends that lie close to another end, or on another line, and are not joined to it."""
    piece = _components(lines.ends, len(lines.places))
    degree = np.bincount(lines.ends.flat, minlength=len(piece))
    used, places = np.flatnonzero(degree), surface.in_space(lines.places)
    typical = float(np.median(surface.lengths(lines.shapes)))
    gaps, near = KDTree(places[used]).query(places[used], min(_NEIGHBOURS, len(used)) + 1)
    one, other = np.broadcast_arrays(used[:, None], np.append(used, 0)[near])
    apart, is_loose = piece[one] != piece[other], (degree == 1) & ~is_site
    linked = np.isin(
        one * len(piece) + other, np.vstack([lines.ends, lines.ends[:, ::-1]]) @ (len(piece), 1)
    )
    missed = gaps <= typical * np.where(apart, _NEAR_TO_ANOTHER_PIECE, _NEAR)
    missed &= (one < other) & ~linked & (apart | is_loose[one] | is_loose[other])
    if missed.any():
        gaps, one, other = gaps[missed], one[missed], other[missed]
        first = gaps.argmin()
        warn(
            f"pairs of ends that nearly meet, and are not joined: {len(gaps):,}. The nearest are "
            f"{names[one[first]]!r} and {names[other[first]]!r}, {gaps[first]:.3g}{surface.unit} "
            f"apart; --tolerance {rounded_up(gaps.max())} would join them all"
        )
    dead_ends = np.setdiff1d(np.flatnonzero(degree == 1), [one, other] if missed.any() else [])
    if touching := _on_other_lines(lines, dead_ends, surface, _NEAR * typical / 10):
        warn(
            f"ends that touch another line between its ends, and are not joined to it: "
            f"{len(touching):,}, such as {names[touching[0]]!r}; split those lines there"
        )


def rounded_up(distance: float) -> str:
    return f"{1.06 * distance:.2g}"


def _on_other_lines(
    lines: JoinedLines, junctions: Numbers, surface: Surface, reach: float
) -> list[int]:
    if not len(junctions):
        return []
    points, places = (
        surface.in_space(np.concatenate(lines.shapes)),
        surface.in_space(lines.places[junctions]),
    )
    line = np.repeat(np.arange(len(lines.shapes)), list(map(len, lines.shapes)))
    steps = np.flatnonzero(line[1:] == line[:-1])
    start, along = points[steps], points[steps + 1] - points[steps]
    length = np.linalg.norm(along, axis=1)
    near = KDTree(places).query_ball_point(start + along / 2, length / 2 + reach)
    step = np.repeat(np.arange(len(steps)), list(map(len, near)))
    end = np.fromiter((own for listed in near for own in listed), np.int64)
    offset = places[end] - start[step]
    share = np.clip(
        (offset * along[step]).sum(axis=1) / np.maximum(length[step] ** 2, 1e-300), 0, 1
    )
    touches = np.linalg.norm(offset - share[:, None] * along[step], axis=1) <= reach
    touches &= (lines.ends[line[steps[step]]] != junctions[end, None]).all(axis=1)
    return np.unique(junctions[end[touches]]).tolist()


def _components(pairs: Numbers, size: int) -> Numbers:
    graph = coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(size, size))
    return csgraph.connected_components(graph, directed=False)[1].astype(np.int64)
