"""A table with a row for each vertex, before it is joined to a network."""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.read_options import ReadOptions
from pcarb.formats.tables.cells import Body
from pcarb.formats.tables.columns.header import Header, Role, columns_titled, find_header
from pcarb.formats.tables.numbers import numbers_or_nan
from pcarb.formats.tables.sheet import Sheet
from pcarb.problem.errors import InputError, warn

Points = NDArray[np.float64]

COORDINATE_ROLES = {
    "x": Role(("lon", "lng", "long", "longitude", "easting", "xcoord", "xcoordinate")),
    "y": Role(("lat", "latitude", "northing", "ycoord", "ycoordinate")),
}
DEGREES = "OGC:CRS84"


@dataclass(frozen=True)
class SiteSource:
    """Where a table of vertices is from, for a report and as the `place` that an error names.

    A fault in one that is not `needed` must not stop a solve.
    """

    description: str
    place: str
    needed: bool

    @contextmanager
    def faults(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if self.needed:
                raise InputError(f"{self.place}: {error}") from None
            warn(f"the coordinates are not used: {self.place}: {error}")


@dataclass(frozen=True)
class SiteTable:
    """The user's vertices with their columns, and each row's point or NaN if it has coordinates.

    `key` is the column of their names if that is settled, and `crs` the points' system if known.
    """

    source: SiteSource
    titles: list[Any]
    body: Body
    points: Points | None
    axes: list[int]
    key: int | None = None
    crs: str | None = None

    @classmethod
    def of(
        cls,
        sheet: Sheet,
        source: SiteSource,
        options: ReadOptions,
        key: int | None = None,
    ) -> "SiteTable":
        if not sheet.rows:
            raise InputError("the table is empty")
        header = site_header(sheet, options)
        axes = {role: header.found[role] for role in COORDINATE_ROLES}
        if options.site_columns and not all(axes.values()):
            return cls(source, header.titles, header.cells(), None, [], key)
        x, y = Header(sheet, header.index, COORDINATE_ROLES, axes).columns()
        body = header.cells()
        points = np.column_stack([numbers_or_nan(body[x]), numbers_or_nan(body[y])])
        points[np.isnan(points).any(axis=1)] = np.nan
        if np.isnan(points).all() and not options.site_columns:
            raise InputError("the coordinates must be finite numbers")
        in_degrees = str(header.titles[y]).lower().startswith("lat")
        in_degrees &= not (np.abs(points) > (360, 90)).any()
        crs = DEGREES if in_degrees else None
        return cls(source, header.titles, body, points, [x, y], key, crs)

    def column(self, title: str, role: str) -> int:
        found = columns_titled(self.titles, title)
        if len(found) != 1:
            titles = ", ".join(repr(own) for own in self.titles[:20])
            count = "more than one" if found else "no"
            raise InputError(
                f"there is {count} column {title!r} for --{role}-column among {titles}"
            )
        return found[0]

    def possible_keys(self, options: ReadOptions) -> list[int]:
        if self.key is not None:
            return [self.key]
        if options.vertex_column:
            return [self.column(options.vertex_column, "vertex")]
        named = options.site_columns.values()
        taken = {*self.axes, *(k for title in named for k in columns_titled(self.titles, title))}
        return sorted({*range(len(self.titles))} - taken)


def site_roles(options: ReadOptions) -> dict[str, Role]:
    return COORDINATE_ROLES | dict.fromkeys(options.site_columns, Role())


def site_header(sheet: Sheet, options: ReadOptions) -> Header:
    return find_header(sheet, site_roles(options), options.site_columns)


def sheet_of_sites(sheets: Mapping[str, Sheet], options: ReadOptions) -> str | None:
    """Of a workbook's sheets, the first that has the columns asked for, or else coordinates."""
    missing = {title: set(site_header(sheet, options).missing) for title, sheet in sheets.items()}
    wanted = options.site_columns.keys() or COORDINATE_ROLES.keys()
    fitting = [title for title in sheets if missing[title].isdisjoint(wanted)]
    placed = [title for title in sheets if missing[title].isdisjoint(COORDINATE_ROLES)]
    return next(iter(fitting + placed), None)


def sheet_of_nodes(nodes: Mapping[Hashable, Mapping[Any, Any]], more: bool = False) -> Sheet:
    """From each vertex's attributes: those that could be coordinates, or with `more` all."""
    titles = list({key: None for data in nodes.values() for key in data})
    found = find_header(Sheet([(0, titles or [""])]), COORDINATE_ROLES).found
    keys = titles if more else [titles[k] for columns in found.values() for k in columns]
    rows = [[name, *map(data.get, keys)] for name, data in nodes.items()]
    if len(keys) < 2 and all(np.shape(data.get("pos", ())) == (2,) for data in nodes.values()):
        keys, rows = ["x", "y"], [[name, *data["pos"]] for name, data in nodes.items()]
    return Sheet.of(enumerate([["vertex", *keys], *rows]), row_word="node", keeps_types=True)
