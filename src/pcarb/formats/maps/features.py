"""The lines and points of a GeoJSON file."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from pcarb.formats.tables.cells import Body
from pcarb.formats.tables.contents.site_table import Points, SiteSource, SiteTable
from pcarb.formats.tables.sheet import Sheet
from pcarb.formats.text import at_line
from pcarb.problem.errors import InputError, warn


class Feature(NamedTuple):
    """A feature's number in its file, its properties, and the points of each of its parts."""

    number: int
    properties: dict[str, Any]
    parts: list[Points]


@dataclass
class Features:
    """The lines and the points of a map, each with their coordinate system if the file has one."""

    lines: list[Feature] = field(default_factory=list)
    points: list[Feature] = field(default_factory=list)
    line_crs: str | None = None
    point_crs: str | None = None

    def site_table(self, source: SiteSource) -> SiteTable:
        if not self.points:
            raise InputError("the map has no points")
        titles = list({title: None for point in self.points for title in point.properties})
        rows = [(own.number, [*map(own.properties.get, titles), "."]) for own in self.points]
        sheet = Sheet.of([(0, [*titles, "geometry"]), *rows], row_word="feature")
        body = Body.of(sheet, sheet.rows[1:], len(titles) + 1)
        places = np.array([point.parts[0][0] for point in self.points])
        return SiteTable(source, sheet.rows[0][1], body, places, [len(titles)], crs=self.point_crs)


def parse_geojson(text: str) -> Features:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise at_line(error.lineno, f"the JSON is truncated or broken: {error.msg}") from None
    except (RecursionError, ValueError):
        raise at_line(1, "the JSON is nested too deeply, or has an endless number") from None
    kind = document.get("type") if isinstance(document, dict) else None
    listed = [document] if kind == "Feature" else kind and document.get("features")
    if not isinstance(listed, list):
        raise InputError("this is no GeoJSON FeatureCollection: it has no list of 'features'")
    crs, passed = _crs(document.get("crs")), Counter[str]()
    features = Features(line_crs=crs, point_crs=crs)
    for number, feature in enumerate(listed, start=1):
        try:
            properties, geometry = dict(feature.get("properties") or {}), feature.get("geometry")
            found = list(_geometries(geometry))
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError, RecursionError):
            cause = "its geometry or its properties are not as GeoJSON has them"
            raise InputError(f"feature {number}: {cause}") from None
        if "id" in feature:
            properties.setdefault("id", feature["id"])
        lines = [points for kind, points in found if kind == "line"]
        if any(not np.isfinite(points).all() for _, points in found):
            raise InputError(f"feature {number}: a coordinate is not a finite number")
        if any(len(points) < 2 for points in lines):
            raise InputError(f"feature {number}: a line needs two points")
        if lines:
            features.lines.append(Feature(number, properties, lines))
        elif len(found) == 1:
            features.points.append(Feature(number, properties, [found[0][1]]))
        else:
            passed[str(geometry.get("type"))[:20] if geometry else "no geometry"] += 1
    if passed:
        counts = ", ".join(f"{count} with {kind}" for kind, count in passed.items())
        warn(f"features that are neither a line nor a point are left out: {counts}")
    return features


def _geometries(geometry: Any) -> Iterator[tuple[str, Points]]:
    """Heights are dropped."""
    kind = geometry["type"] if geometry else ""
    if kind == "GeometryCollection":
        for part in geometry["geometries"]:
            yield from _geometries(part)
    elif (plain := kind.removeprefix("Multi")) in ("LineString", "Point"):
        parts = geometry["coordinates"] if plain != kind else [geometry["coordinates"]]
        for part in filter(None, parts):
            points = np.array(
                [(p[0] + 0.0, p[1] + 0.0) for p in ([part] if plain == "Point" else part)]
            )
            yield "point" if plain == "Point" else "line", points


def _crs(member: Any) -> str | None:
    """The standard has dropped this member, but GDAL writes it for what is not in degrees."""
    about = member.get("properties") if isinstance(member, dict) else None
    if not isinstance(about, dict):
        return None
    return str(about.get("name") or (about.get("code") and f"EPSG:{about['code']}") or "") or None
