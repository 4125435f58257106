"""From the lines of a map to a network."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.graph_files.edge_lists import sheet_of_edges
from pcarb.formats.maps.features import Feature, Features
from pcarb.formats.maps.junction_names import (
    end_properties,
    named_lines,
    names_by_sites,
    place_name,
    root_names,
)
from pcarb.formats.maps.junctions import joined_lines, warn_of_near_misses
from pcarb.formats.maps.surface import Surface
from pcarb.formats.read_options import ReadOptions
from pcarb.formats.report_notes import with_origin, with_report
from pcarb.formats.tables.columns.header import columns_titled, measure_of, speaks_of_cost, words_of
from pcarb.formats.tables.contents.arc_table import ArcTable
from pcarb.formats.tables.contents.network import read_network
from pcarb.formats.tables.contents.site_table import SiteTable
from pcarb.formats.tables.numbers import is_number
from pcarb.problem.errors import InputError, warn
from pcarb.problem.instance import Instance

_TRUE_LENGTH = "true_length"
# Best first. A GIS's own Shape_Length is none of them, since it may be in degrees.
_COSTS = ("cost", "weight", "length", "len", "distance", "dist")
_SAME_LENGTH = 0.05


def read_lines(
    features: Features, options: ReadOptions, tables: Sequence[SiteTable]
) -> tuple[Instance, list[SiteTable]]:
    """Also returns the tables of sites, in the lines' system and with the names that they gave."""
    if not (own := features.lines):
        raise InputError("the map has no lines; a file of sites goes with --vertices")
    parts = [feature.parts for feature in own]
    surface = Surface.of([part for some in parts for part in some], features.line_crs, options.crs)
    lines = joined_lines(parts, surface, options.tolerance)
    tables = [_on_surface(table, surface) for table in tables]
    pair, placed = end_properties(own, lines, options), [t for t in tables if t.points is not None]
    if pair and placed and not options.columns.keys() - {"cost"}:
        named = {name for ends in named_lines(own, lines, pair)[0] for name in ends}
        pair = pair if any(named & column.texts for column in placed[-1].body.columns) else None
    if pair:
        (ends, shapes), owners = named_lines(own, lines, pair), np.arange(len(own))
        how = f"the ends are named by {pair[0]!r} and {pair[1]!r}"
    else:
        sites: dict[int, str] = {}
        for table in placed[-1:]:
            with table.source.faults():
                sites, keyed = names_by_sites(lines, table, surface, options)
                tables = [
                    keyed if t is table else t for t in tables if t is table or t.points is None
                ]
        names = [sites.get(k) or place_name(place) for k, place in enumerate(lines.places.tolist())]
        warn_of_near_misses(lines, names, np.isin(np.arange(len(names)), list(sites)), surface)
        ends = [(names[tail], names[head]) for tail, head in lines.ends.tolist()]
        shapes, owners = lines.shapes, lines.owners
        options = replace(options, root=[*root_names(lines, names, surface, options)])
        how = f"ends that meet are joined, and {len(sites)} are named after the site there"
    lengths = surface.lengths(shapes)
    totals = np.bincount(owners, lengths).astype(float)
    cost = options.cost_column or _cost_property(own, totals, options)
    if surface.doubt and (cost is None or options.tolerance):
        warn(f"the coordinates {surface.doubt}")
    rows = [
        (own[k].number, names_of_ends, _columns(own[k], pair, None if cost else length))
        for k, names_of_ends, length in zip(owners.tolist(), ends, lengths.tolist(), strict=True)
    ]
    sheet = replace(sheet_of_edges(rows, "feature"), remarks=(how,))
    # A feature that falls into several lines has its cost shared out by length.
    shares = np.where(totals[owners] > 0, lengths / np.maximum(totals, 1e-300)[owners], 1).tolist()
    table_of_arcs = ArcTable(
        sheet, True, two_way=True, needs_root=True, shapes=shapes, shares=shares if cost else ()
    )
    options = replace(options, from_column=None, to_column=None, cost_column=cost or _TRUE_LENGTH)
    instance = read_network(table_of_arcs, options)
    place = {
        name: shape[end]
        for two, shape in zip(ends, shapes, strict=True)
        for name, end in zip(two, (0, -1), strict=True)
    }
    place |= {} if pair else dict(zip(names, lines.places, strict=True))
    instance = instance.changed(coordinates=[place[str(name)] for name in instance.names])
    instance = with_origin(instance, in_degrees=surface.in_degrees, crs=surface.crs)
    return with_report(instance, coordinates=f"those of the lines, {surface}"), tables


def _on_surface(table: SiteTable, surface: Surface) -> SiteTable:
    if table.points is None:
        return table
    return replace(table, points=surface.from_other(table.points, table.crs))


def _columns(
    feature: Feature, pair: tuple[str, str] | None, length: float | None
) -> dict[str, Any]:
    columns = {key: value for key, value in feature.properties.items() if key not in (pair or ())}
    return columns if length is None else columns | {_TRUE_LENGTH: length}


def _cost_property(
    features: Sequence[Feature], lengths: NDArray[np.float64], options: ReadOptions
) -> str | None:
    """One that is plainly called so, and has a number for each line."""
    titles = list({title: None for feature in features for title in feature.properties})
    ignored = {k for title in options.ignore_columns for k in columns_titled(titles, title)}
    cells = {
        title: [feature.properties.get(title) for feature in features]
        for k, title in enumerate(titles)
        if k not in ignored and speaks_of_cost(title) and "shape" not in words_of(title)
    }
    measure = {title: measure_of(words_of(title)) for title in cells}
    plain = [
        t for t in cells if measure[t] in _COSTS and all(is_number(c) and c == c for c in cells[t])
    ]
    cost = min(plain, key=lambda title: _COSTS.index(str(measure[title])), default=None)
    others = [title for title in cells if title != cost and any(map(is_number, cells[title]))]
    taken = f"the property {cost!r}" if cost else "the lines' true length"
    if others:
        warn(
            f"{taken} is taken as the cost, but {others[0]!r} could be too; "
            "--cost-column settles it"
        )
    elif cost and not _are_lengths(cells[cost], lengths):
        warn(
            f"{taken} is taken as the cost; --cost-column settles it, and with "
            "--ignore-column it is the true length"
        )
    return cost


def _are_lengths(cells: list[Any], lengths: NDArray[np.float64]) -> bool:
    try:
        return bool(np.allclose(np.array(cells, float), lengths, rtol=_SAME_LENGTH))
    except (ValueError, OverflowError):
        return False
