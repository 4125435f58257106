"""Name the junctions of lines: as the lines' properties do, after the sites there, or by place."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from pcarb.formats.maps.features import Feature
from pcarb.formats.maps.junctions import LEAST_TOLERANCE, JoinedLines, rounded_up
from pcarb.formats.maps.surface import Surface
from pcarb.formats.read_options import ReadOptions
from pcarb.formats.tables.cells import Body, CodedColumn
from pcarb.formats.tables.columns.ends import CONVENTIONAL, MIRRORED, titled_pairs
from pcarb.formats.tables.columns.header import columns_titled
from pcarb.formats.tables.columns.vertex_key import key_weight
from pcarb.formats.tables.contents.site_table import Points, SiteTable
from pcarb.formats.text import number_text
from pcarb.problem.errors import InputError, warn
from pcarb.problem.names import as_text, listed

# The share of the junctions at which properties must agree, to pass for the names of the ends.
_AGREEING = 0.8


def place_name(point: Sequence[float]) -> str:
    return ",".join(map(number_text, point))


def end_properties(
    features: Sequence[Feature], lines: JoinedLines, options: ReadOptions
) -> tuple[str, str] | None:
    """The two that name each line's ends, if the user says so or the geometry bears them out."""
    titles = list({title: None for feature in features for title in feature.properties})
    for role, title in options.columns.items():
        if role != "cost" and not columns_titled(titles, title):
            listing = ", ".join(map(repr, titles[:20])) or "none"
            raise InputError(
                f"the lines have no property {title!r} to take as {role!r}, only {listing}"
            )
    is_given = bool(options.from_column or options.to_column)
    for (tail, head), weight in titled_pairs(titles, options).items():
        pair = titles[tail], titles[head]
        if is_given:
            return pair
        names = [_end_names(feature, pair) for feature in features]
        if weight < MIRRORED or any("" in own or own[0] == own[1] for own in names[:1]):
            continue
        taken = f"the properties {pair[0]!r} and {pair[1]!r}"
        if any("" in own for own in names):
            warn(f"{taken} are empty for some lines, so the lines are joined where they meet")
            continue
        degree, shared = np.bincount(lines.ends.flat), _shared_names(lines, names)
        agree = [bool(own) for junction, own in shared.items() if degree[junction] > 1]
        if sum(agree) < _AGREEING * len(agree) or (not agree and weight < CONVENTIONAL):
            continue
        if not all(agree):
            warn(
                f"{taken} name the lines' ends, but differ at {agree.count(False):,} places where "
                "lines meet; with --ignore-column for both, the geometry counts"
            )
        elif weight < CONVENTIONAL:
            warn(f"{taken} are taken as the lines' ends; --ignore-column passes them over")
        return pair
    if is_given:
        raise InputError("the lines' ends need both --from-column and --to-column")
    return None


def named_lines(
    features: Sequence[Feature], lines: JoinedLines, pair: tuple[str, str]
) -> tuple[list[tuple[str, str]], list[Points]]:
    """Each feature's two names, and its points in that direction."""
    names = [_end_names(feature, pair) for feature in features]
    shared, shapes = _shared_names(lines, names), []
    bounds = lines.owners.searchsorted(np.arange(len(features) + 1)).tolist()
    for (tail, head), low, high in zip(names, bounds[:-1], bounds[1:], strict=True):
        start, end = shared[int(lines.ends[low, 0])], shared[int(lines.ends[high - 1, 1])]
        is_turned = (head in start) + (tail in end) > (tail in start) + (head in end)
        shapes.append(np.concatenate(lines.shapes[low:high])[:: -1 if is_turned else 1])
    return names, shapes


def _end_names(feature: Feature, pair: tuple[str, str]) -> tuple[str, str]:
    tail, head = (feature.properties.get(title) for title in pair)
    return _text(tail), _text(head)


def _text(cell: object) -> str:
    return "" if cell is None or cell != cell else as_text(cell).strip()


def _shared_names(lines: JoinedLines, names: Sequence[tuple[str, str]]) -> dict[int, set[str]]:
    """At each junction, those that all its lines have, since a line may be drawn either way."""
    shared: dict[int, set[str]] = {}
    for owner, ends in zip(lines.owners.tolist(), lines.ends.tolist(), strict=True):
        for junction in ends:
            shared.setdefault(junction, set(names[owner])).intersection_update(names[owner])
    return shared


def names_by_sites(
    lines: JoinedLines, table: SiteTable, surface: Surface, options: ReadOptions
) -> tuple[dict[int, str], SiteTable]:
    """The site at each junction that has one, and the table with the sites' names as its key."""
    assert table.points is not None
    names, points = _site_names(table, options), table.points
    rows = np.flatnonzero(np.isfinite(points).all(axis=1))
    gaps, junctions = _nearest(lines, points[rows], surface)
    reach, at = max(options.tolerance, LEAST_TOLERANCE), dict[int, str]()
    missed = list[tuple[float, str]]()
    for k in np.argsort(gaps, kind="stable").tolist():
        name = names[rows[k]]
        if gaps[k] > reach:
            missed.append((gaps[k], name))
        elif (first := at.setdefault(int(junctions[k]), name)) != name:
            warn(f"the sites {first!r} and {name!r} lie at one end of a line, which gets the first")
    if len(set(at.values())) < len(at):
        twice = next(name for name in at.values() if [*at.values()].count(name) > 1)
        raise InputError(f"the site {twice!r} has two places; --vertex-column names another key")
    if missed and missed[0][0] < np.inf:
        gap, name = missed[0]
        warn(
            f"sites that lie at no end of a line: {len(missed):,}. The nearest is {name!r}, "
            f"{gap:.3g}{surface.unit} away; --tolerance {rounded_up(gap)} would join it"
        )
    body = Body([*table.body.columns, CodedColumn.of(table.body.sheet, table.body.rows, names)])
    return at, replace(table, titles=[*table.titles, ""], body=body, key=len(table.titles))


def _site_names(table: SiteTable, options: ReadOptions) -> list[str]:
    """From the column that tells the most rows apart. A site without a name goes by its place."""
    assert table.points is not None
    roots, body = set(map(as_text, listed(options.root))), table.body

    def merit(key: int) -> tuple[bool, float]:
        texts = body[key].texts
        return bool(roots & texts), key_weight(table.titles[key]) * len(texts)

    keys = [
        key
        for key in table.possible_keys(options)
        if options.vertex_column or 0 < len(body[key].texts) == (~body[key].equals("")).sum()
    ]
    names = body[max(keys, key=merit)].each(as_text).tolist() if keys else [""] * len(body)
    return [own or place_name(point) for own, point in zip(names, table.points, strict=True)]


def root_names(
    lines: JoinedLines, names: Sequence[str], surface: Surface, options: ReadOptions
) -> list[str]:
    """A root may be given as its x and y."""
    roots, known = list(map(as_text, listed(options.root))), set(names)
    for number, root in enumerate(roots):
        with suppress(ValueError):
            x, y = map(float, re.split(r"[,; ]+", root.strip("() ")))
            if root not in known and np.isfinite(surface.in_space(np.array([[x, y]]))).all():
                (gap,), (junction,) = _nearest(lines, np.array([[x, y]]), surface)
                roots[number] = names[junction]
                if gap > max(options.tolerance, LEAST_TOLERANCE):
                    warn(
                        f"the root is the end nearest to {root}: {names[junction]!r}, "
                        f"{gap:.3g}{surface.unit} away"
                    )
    return roots


def _nearest(
    lines: JoinedLines, points: Points, surface: Surface
) -> tuple[Points, NDArray[np.int64]]:
    """For each, the distance to the nearest end of a line, and that end's junction."""
    ends = np.array([(shape[0], shape[-1]) for shape in lines.shapes]).reshape(-1, 2)
    places = surface.in_space(points)
    known = np.isfinite(places).all(axis=1)
    if len(points) and not known.any():
        raise InputError("the sites' coordinates are not in the same system as the lines'")
    gaps, nearest = np.full(len(points), np.inf), np.zeros(len(points), np.int64)
    gaps[known], nearest[known] = KDTree(surface.in_space(ends)).query(places[known])
    return gaps, lines.ends.ravel()[nearest]
