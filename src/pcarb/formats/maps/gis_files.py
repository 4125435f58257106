"""The lines and points of a GeoPackage or a Shapefile, read by pyogrio."""

import io
import warnings
from pathlib import Path
from typing import Any

from pcarb.formats.file_names import parts_of
from pcarb.formats.maps.features import Feature, Features, parse_geojson
from pcarb.problem.errors import InputError, unknown, warn

GEOPACKAGE, SHAPEFILE = b"SQLite format", b"\0\0\x27\x0a"


def read_gis_file(path: Path, data: bytes, layer: str | None, with_lines: bool = True) -> Features:
    """`layer` names that of the lines. The points are used if only one layer has any."""
    try:
        import pyogrio
        from pyogrio import errors
    except ImportError:
        raise InputError(
            "a GeoPackage or a Shapefile needs pip install 'pcarb[gis]'; or export it as GeoJSON"
        ) from None
    if data.startswith(SHAPEFILE) and ".dbf" not in {p.suffix.lower() for p in parts_of(path)}:
        warn(f"there is no {path.stem}.dbf beside it, so its features have no properties")
    source = path.resolve() if data.startswith(SHAPEFILE) else data
    try:
        with warnings.catch_warnings(action="ignore"):  # of heights, measures and file names
            kinds = {name: str(kind) for name, kind in pyogrio.list_layers(source) if kind}
            if layer is not None and layer not in kinds:
                raise unknown("layer", layer, kinds)
            points = [name for name, kind in kinds.items() if "Point" in kind]
            lines = [
                name
                for name, kind in kinds.items()
                if "Point" not in kind and "Polygon" not in kind and "Surface" not in kind
            ]
            lines = [] if not with_lines else lines if layer is None else [layer]
            if lines[1:]:
                raise InputError(
                    f"it has the layers {', '.join(map(repr, lines))}; --layer names one"
                )
            if points[1:]:
                warn(f"of its layers of points {', '.join(map(repr, points))}, none is used")
            features = _layer(source, lines[0]) if lines else Features()
            if len(points) == 1:
                sites = _layer(source, points[0])
                features.points, features.point_crs = sites.points, sites.point_crs
    except (errors.DataSourceError, errors.DataLayerError, UnicodeError) as error:
        cause = str(error).replace(str(path.resolve()), path.name)[:200]
        raise InputError(
            f"the file is damaged, or is no GeoPackage or Shapefile ({cause})"
        ) from None
    return features


def _layer(source: Path | bytes, name: str) -> Features:
    from pyogrio import raw

    about, _, geometry, columns = raw.read(
        source, layer=name, force_2d=True, datetime_as_string=True
    )
    # GDAL turns the geometries into GeoJSON, so that one reader serves all three formats.
    text, exact = io.BytesIO(), {"SIGNIFICANT_FIGURES": "17"}
    raw.write(
        text, geometry, [], [], driver="GeoJSON", geometry_type="Unknown", layer_options=exact
    )
    features, cells = parse_geojson(text.getvalue().decode()), [own.tolist() for own in columns]

    def with_properties(feature: Feature) -> Feature:
        values: list[Any] = [own[feature.number - 1] for own in cells]
        return feature._replace(properties=dict(zip(about["fields"].tolist(), values, strict=True)))

    lines, points = (list(map(with_properties, own)) for own in (features.lines, features.points))
    return Features(lines, points, about["crs"], about["crs"])
