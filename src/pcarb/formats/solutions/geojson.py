"""A plan as GeoJSON: a line for each link of the tree, and a point for each vertex."""

import json
import math
from typing import Any

import numpy as np

from pcarb.formats.solutions.plan import Plan
from pcarb.problem.errors import InputError, warn
from pcarb.problem.instance import Instance

_OF_A_VERTEX = ("vertex", "entry_time", "waiting_time")


def require_coordinates(instance: Instance, purpose: str) -> np.ndarray:
    if instance.coordinates is None:
        raise InputError(f"{purpose} needs the vertices' coordinates; give them with --vertices")
    return instance.coordinates


def format_geojson(plan: Plan) -> str:
    instance, columns = plan.instance, plan.tree()
    points = require_coordinates(instance, "GeoJSON")
    if (np.abs(points) > (180, 90)).any():
        warn("the coordinates are no longitudes and latitudes, so tell the GIS their system")
    places = [None if math.isnan(sum(point)) else point for point in points.tolist()]
    before, after = (set(ends.tolist()) for ends in instance.successors.ends())
    links, vertices = [], []
    for vertex, above in enumerate(plan.solution.parent):
        row = {title: _plain(cells[vertex]) for title, cells in columns.items()}
        if above >= 0:
            ends = [places[above], places[vertex]]
            links.append(_feature("LineString", None if None in ends else ends, row))
        facts = {key: value for key, value in row.items() if key in _OF_A_VERTEX}
        facts |= {"is_root": above < 0, "is_before": vertex in before, "is_after": vertex in after}
        vertices.append(_feature("Point", places[vertex], facts))
    head = _dump({"type": "FeatureCollection", "name": instance.name, "summary": plan.summary()})
    features = ",\n".join(map(_dump, links + vertices))
    return f'{head[:-1]}, "features": [\n{features}\n]}}\n'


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
