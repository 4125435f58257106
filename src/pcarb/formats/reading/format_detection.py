"""A file's format: by its ending where that settles it, and else by its content."""

import re
from collections import Counter
from pathlib import Path

from pcarb.formats.file_names import format_of
from pcarb.formats.graph_files.edge_lists import has_edge_list_header
from pcarb.formats.graph_files.sop_matrix import has_tsplib_header, parse_matrix
from pcarb.formats.tables.numbers import is_number
from pcarb.problem.errors import InputError

_BINARY = {b"PK\x03\x04": "workbook", b"PAR1": "parquet"}
_UNREAD_BINARY = {
    b"\xd0\xcf\x11\xe0": "an .xls workbook, or one with a password; save it as .xlsx without one",
    **dict.fromkeys(
        (b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a"),
        "packed with something other than gzip; unpack it first",
    ),
    **dict.fromkeys((b"ARROW1", b"FEA1"), "a Feather file; save it as Parquet"),
    **dict.fromkeys((b"\x80\x04\x95", b"\x80\x05\x95"), "a pickle; save the network as GraphML"),
    b"\x93NUMPY": "a NumPy array; load it and use Instance.from_matrix, or save it as CSV",
    b"SQLite format": "a database; export its table of arcs as CSV",
    b"%PDF-": "a PDF; save the table as CSV or .xlsx",
}
_UNREAD_TEXT = {
    "GML": r"(Creator .*\s+)?(Version .*\s+)?graph\s*\[",
    "Graphviz's DOT": r"(strict\s+)?(di)?graph\b[^\n{]*\s*\{",
    "Pajek's format": r"\*(vertices|network)\b",
    "Matrix Market": r"%%MatrixMarket",
    "SteinLib's STP": r"33D32945",
}
_DIMACS = re.compile(r"\s*(c\b[^\n]*\s+)*p\s+[a-z]+\s+\d+\s+\d+\s*(\n|$)", re.IGNORECASE)
_START = 20_000
_WIDEST_LIST = 12


def binary_format(path: Path, data: bytes) -> str | None:
    """None for text."""
    for mark, what in _UNREAD_BINARY.items():
        if data.startswith(mark):
            raise InputError(f"this is {what}")
    if data[257:262] == b"ustar":
        raise InputError("this is a tar archive; unpack it first")
    found = next((kind for mark, kind in _BINARY.items() if data.startswith(mark)), None)
    if not found and format_of(path) in _BINARY.values():
        raise InputError(
            f"this is no {'workbook' if format_of(path) == 'workbook' else 'Parquet file'}, in "
            "spite of its ending; if it is a table in text, let its name end in .csv"
        )
    return found


def text_format(path: Path, text: str) -> str:
    start, kind = text[:_START].lstrip(), format_of(path)
    for name, pattern in _UNREAD_TEXT.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise InputError(
                f"pcarb does not read {name}; save the network as GraphML, or as a table with "
                "from, to and cost"
            )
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
