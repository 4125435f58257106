"""A plan as GeoJSON: a line for each link of the tree, and a point for each vertex."""

import json
import math
from typing import Any

import numpy as np

from pcarb.formats.solutions.plan import Plan
from pcarb.formats.tables.contents.site_table import DEGREES
from pcarb.problem.errors import InputError, warn
from pcarb.problem.instance import Instance

_OF_A_VERTEX = ("vertex", "entry_time", "waiting_time", "source", "priority")


def require_coordinates(instance: Instance, purpose: str) -> np.ndarray:
    if instance.coordinates is None:
        raise InputError(f"{purpose} needs the vertices' coordinates; give them with --vertices")
    return instance.coordinates


def format_geojson(plan: Plan) -> str:
    instance, columns = plan.instance, plan.tree()
    points = require_coordinates(instance, "GeoJSON")
    origin, head = instance.origin, dict[str, Any](type="FeatureCollection", name=instance.name)
    if origin.crs and origin.crs != DEGREES:
        head["crs"] = {"type": "name", "properties": {"name": origin.crs}}
    elif origin.in_degrees is False or (np.abs(points) > (180, 90)).any():
        warn("the coordinates are no longitudes and latitudes, so tell the GIS their system")
    places = [None if math.isnan(sum(point)) else point for point in points.tolist()]
    before, after = (set(ends.tolist()) for ends in instance.successors.ends())
    own, links, vertices = origin.extra_columns, [], []
    shapes = own.shapes_along(plan.solution.parent, columns["cost"]) if own else {}
    for vertex, above in enumerate(plan.solution.parent):
        row = {title: _plain(cells[vertex]) for title, cells in columns.items()}
        if above >= 0:
            line = shapes[vertex] if vertex in shapes else points[[above, vertex]]
            links.append(_line(line, bool(origin.in_degrees), row))
        facts = {key: value for key, value in row.items() if key in _OF_A_VERTEX}
        facts["is_root"] = vertex in instance.roots
        facts |= {"is_before": vertex in before, "is_after": vertex in after}
        vertices.append(_feature("Point", places[vertex], facts))
    head |= {"summary": plan.summary()} | ({"left_out": plan.left_out()} if origin.left_out else {})
    features = ",\n".join(map(_dump, links + vertices))
    return f'{_dump(head)[:-1]}, "features": [\n{features}\n]}}\n'


def _line(points: np.ndarray, in_degrees: bool, properties: dict[str, Any]) -> dict[str, Any]:
    """One that was cut at the antimeridian is cut there again."""
    x = points[:, 0]
    cuts = np.flatnonzero((np.abs(x[1:]) == 180) & (x[1:] == -x[:-1]) & in_degrees) + 1
    parts = [part.tolist() for part in np.split(points, cuts) if len(part) > 1]
    if parts[1:]:
        return _feature("MultiLineString", parts, properties)
    return _feature("LineString", None if np.isnan(points).any() else points.tolist(), properties)


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = coordinates and {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _plain(cell: Any) -> Any:
    """Other programs read JSON's numbers as doubles, and know no infinity."""
    too_long = isinstance(cell, int) and abs(cell) >= 2**53
    return str(cell) if too_long or (isinstance(cell, float) and math.isinf(cell)) else cell


def _dump(value: Any) -> str:
    # Escaped, so that no name can end a script in which the file is embedded.
    return json.dumps(value, ensure_ascii=False, default=str).replace("<", "\\u003c")
