"""Load a table of vertices from a file or a frame."""

import re
from pathlib import Path
from typing import Any

from pcarb.formats.file_names import format_of, looks_like_geojson, readable, sites_beside
from pcarb.formats.graph_files.edge_lists import parse_tntp_nodes
from pcarb.formats.maps.features import parse_geojson
from pcarb.formats.maps.gis_files import read_gis_file
from pcarb.formats.read_options import ReadOptions
from pcarb.formats.reading.format_detection import binary_format
from pcarb.formats.tables.contents.site_table import (
    SiteSource,
    SiteTable,
    sheet_of_sites,
    site_roles,
)
from pcarb.formats.tables.loading.delimited import parse_any_length
from pcarb.formats.tables.loading.frames import frame_sheet, parse_parquet
from pcarb.formats.tables.loading.workbook import parse_workbook
from pcarb.formats.text import decode, read_bytes, system_errors
from pcarb.problem.frames import is_frame

# Cells with space between them, and a semicolon only at the end.
_TNTP_ROW = re.compile(r"\s*([^\s;,]+[ \t]+){2,}[^\s;,]*[ \t]*;\s*\n")


def outside_sites(given: Any, network: Path | None, options: ReadOptions) -> list[SiteTable]:
    """The table that is given, or else the one beside the network, if there is a usable one."""
    if is_frame(given):
        with (source := SiteSource("given", "the frame of vertices", True)).faults():
            return [SiteTable.of(frame_sheet(given), source, options)]
    if path := Path(given) if given is not None else network and sites_beside(network):
        why = "which lies beside it" if given is None else "as given"
        needed = given is not None or bool(options.site_columns)
        source = SiteSource(f"from {readable(path.name)}, {why}", str(path), needed)
        with source.faults(), system_errors():
            return [_table_in(path, source, options)]
    return []


def _table_in(path: Path, source: SiteSource, options: ReadOptions) -> SiteTable:
    data = read_bytes(path)
    match binary_format(path, data):
        case "workbook":
            sheets = parse_workbook(data)
            sheet = sheets[sheet_of_sites(sheets, options) or next(iter(sheets))]
        case "parquet":
            sheet = parse_parquet(data)
        case "gis":
            return read_gis_file(path, data, None, with_lines=False).site_table(source)
        case _ if looks_like_geojson(text := decode(data)):
            return parse_geojson(text).site_table(source)
        case _ if format_of(path) == "tntp" or _TNTP_ROW.match(text):
            sheet = parse_tntp_nodes(text)
        case _:
            sheet = parse_any_length(text, site_roles(options))
    return SiteTable.of(sheet, source, options)
