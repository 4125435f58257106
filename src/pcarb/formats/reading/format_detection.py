"""A file's format: by its ending where that settles it, and else by its content."""

import re
from collections import Counter
from pathlib import Path

from pcarb.formats.file_names import format_of, looks_like_geojson
from pcarb.formats.graph_files.edge_lists import has_edge_list_header
from pcarb.formats.graph_files.sop_matrix import has_tsplib_header, parse_matrix
from pcarb.formats.maps.gis_files import GEOPACKAGE, SHAPEFILE
from pcarb.formats.reading.unread_formats import refuse_unread_bytes, refuse_unread_start
from pcarb.formats.tables.numbers import is_number
from pcarb.problem.errors import InputError

_BINARY = {b"PK\x03\x04": "workbook", b"PAR1": "parquet", GEOPACKAGE: "gis", SHAPEFILE: "gis"}
_IN_WORDS = {"workbook": "workbook", "parquet": "Parquet file", "gis": "GeoPackage or Shapefile"}
_DIMACS = re.compile(r"\s*(c\b[^\n]*\s+)*p\s+[a-z]+\s+\d+\s+\d+\s*(\n|$)", re.IGNORECASE)
_START = 20_000
_WIDEST_LIST = 12


def binary_format(path: Path, data: bytes) -> str | None:
    """None for text."""
    refuse_unread_bytes(data)
    found = next((kind for mark, kind in _BINARY.items() if data.startswith(mark)), None)
    if data.startswith(GEOPACKAGE) and format_of(path) != "gis" and data[68:70] != b"GP":
        raise InputError("this is a database; export its table of arcs as CSV")
    if not found and (kind := format_of(path)) in _IN_WORDS:
        raise InputError(
            f"this is no {_IN_WORDS[kind]}, in spite of its ending; if it is a table in text, let "
            "its name end in .csv"
        )
    return found


def text_format(path: Path, text: str) -> str:
    start, kind = text[:_START].lstrip(), format_of(path)
    refuse_unread_start(start)
    if kind in ("json", None) and looks_like_geojson(text):
        return "geojson"
    if kind:
        return kind
    if re.search(r"^\s*<(NUMBER OF [A-Z]+|END OF METADATA)>", start, re.MULTILINE):
        return "tntp"
    if has_edge_list_header(start):
        return "edgelist"
    if start.startswith(("<", "{")):
        return "graphml" if start[0] == "<" else "json"
    if _DIMACS.match(start):
        return "dimacs"
    return "tsplib" if has_tsplib_header(start) or _is_bare_matrix(text) else "table"


def _is_bare_matrix(text: str) -> bool:
    rows = [words for line in text.split("\n") if (words := re.split("[#%]", line)[0].split())]
    rows = rows[:-1] if rows[-1:] in ([["EOF"]], [["eof"]]) else rows
    numbers = sum(is_number(word) and "," not in word for row in rows[:200] for word in row)
    if not rows or 3 * numbers < 2 * sum(map(len, rows[:200])):
        return False
    # A list of arcs may start with a line that counts them.
    body = rows[1:] if rows[1:] and len(rows[0]) != len(rows[1]) else rows
    # The first column of an SOP is -1.
    if any(is_number(row[0]) and row[0].startswith("-1") for row in body):
        return True
    widths = Counter(map(len, body))
    ((width, _),) = widths.most_common(1)
    if len(widths) > 1 or not 2 <= width <= _WIDEST_LIST:
        return width not in (2, 3)
    try:
        size = len(parse_matrix(text))
    except InputError:
        return False
    diagonal = {row[k] for k, row in enumerate(body[:width])}
    if len(body) == width == size and len(diagonal) == 1 and (size > 3 or body is not rows):
        return True
    raise InputError(
        f"this could be a list of arcs or a {size} by {size} matrix; let its name end in "
        ".edgelist for a list, or in .sop for a matrix"
    )
