"""From a sheet of vertices to their coordinates."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.tables.columns.header import Role, find_header
from pcarb.formats.tables.columns.layout import NO_ARC
from pcarb.formats.tables.names import name_in
from pcarb.formats.tables.numbers import parse_numbers
from pcarb.formats.tables.sheet import Sheet, cell_at
from pcarb.problem.errors import InputError, warn
from pcarb.problem.names import VertexIndex

Points = NDArray[np.float64]

COORDINATE_ROLES = {
    "x": Role(("lon", "lng", "long", "longitude", "easting", "xcoord", "xcoordinate")),
    "y": Role(("lat", "latitude", "northing", "ycoord", "ycoordinate")),
}


def has_coordinates(sheet: Sheet) -> bool:
    return bool(sheet.rows) and not find_header(sheet, COORDINATE_ROLES).missing


def read_coordinates(sheet: Sheet, names: Sequence[Hashable]) -> Points:
    """The names are in whichever other column has the most of them. Other rows are passed over."""
    if not sheet.rows:
        raise InputError("the table is empty")
    header, vertices = find_header(sheet, COORDINATE_ROLES), VertexIndex(names)
    axes, rows = header.columns(), header.body({})
    others = [column for column in range(len(header.titles)) if column not in axes]
    known = [{vertices.get(cell_at(cells, k)) for _, cells in rows} - {None} for k in others]
    if not any(known):
        raise sheet.fault(header.row, "no column has the names of the network's vertices")
    best = [k for k, own in zip(others, known, strict=True) if len(own) == max(map(len, known))]
    # A column without a title only numbers the rows.
    column = next((k for k in best if header.titles[k] != ""), best[0])
    rows = [
        (row, cells)
        for row, cells in rows
        if all(str(cell_at(cells, axis)).lower() not in NO_ARC for axis in axes)
    ]
    x, y = (parse_numbers(sheet, [(row, cells[axis]) for row, cells in rows]) for axis in axes)
    points = np.full((len(names), 2), np.nan)
    for (row, cells), point in zip(rows, zip(x, y, strict=True), strict=True):
        with sheet.at(row):
            if (vertex := vertices.get(name_in(sheet, cell_at(cells, column)))) is None:
                continue
            if points[vertex, 0] == points[vertex, 0] and tuple(points[vertex]) != point:
                raise InputError(f"the vertex {names[vertex]!r} has two places")
            points[vertex] = point
    lost = np.flatnonzero(np.isnan(points[:, 0]))
    if len(lost) == len(names) or np.isinf(points).any():
        raise InputError("the coordinates must be finite numbers")
    if len(lost):
        warn(f"{len(lost)} of the vertices have no coordinates, such as {names[lost[0]]!r}")
    return points


def coordinates_if_any(
    sheet: Sheet | None, names: Sequence[Hashable], source: str
) -> Points | None:
    """For those that the user did not ask for: a fault in them must not stop a solve."""
    try:
        return read_coordinates(sheet, names) if sheet and has_coordinates(sheet) else None
    except InputError as error:
        warn(f"the coordinates {source} are not used: {error}")
        return None


def sheet_of_nodes(nodes: Mapping[Hashable, Mapping[Any, Any]]) -> Sheet:
    """From each vertex's attributes. Only those that could be coordinates become columns."""
    titles = list({key: None for data in nodes.values() for key in data})
    found = find_header(Sheet([(0, titles or [""])]), COORDINATE_ROLES).found
    keys = [titles[column] for columns in found.values() for column in columns]
    rows = [[name, *map(data.get, keys)] for name, data in nodes.items()]
    if len(keys) < 2 and all(np.shape(data.get("pos", ())) == (2,) for data in nodes.values()):
        keys, rows = ["x", "y"], [[name, *data["pos"]] for name, data in nodes.items()]
    return Sheet.of(enumerate([["vertex", *keys], *rows]), row_word="node", keeps_types=True)
