"""The rows of a long table in text, parsed by polars."""

import re
from collections.abc import Callable

import numpy as np

from pcarb.formats.tables.sheet import EncodedRows, require_cells

_UNUSUAL_VALUE = re.compile(r"^[\s']|\s$", re.MULTILINE)
_COMMENT = re.compile(r'\n *"? *[#%]')


def encoded_rows(
    text: str, first_line: int, delimiter: str, width: int, clean: Callable[[str], str]
) -> EncodedRows | None:
    """None if it has comments, stray quotes or cells of several lines, which take Python's reader.

    That one also names the line of a fault. `clean` gives a cell's value from its text.
    """
    text = text.rstrip("\n")
    lines = text.count("\n") + 1
    if ("#" in text or "%" in text) and _COMMENT.search(f"\n{text}"):
        return None
    require_cells(lines * width)
    import polars as pl  # slow to load

    schema = dict.fromkeys(map(str, range(width)), pl.String)
    try:
        frame = pl.read_csv(text.encode(), has_header=False, separator=delimiter, schema=schema)
    except pl.exceptions.PolarsError:
        return None
    if frame.height != lines:
        return None
    frame = frame.fill_null("").with_row_index("line", first_line)
    is_filled = (pl.col(title).str.strip_chars() != "" for title in schema)
    frame, columns = frame.filter(pl.any_horizontal(is_filled)), []
    for cells in map(frame.get_column, schema):
        distinct = cells.unique(maintain_order=True)
        if distinct.str.contains(r'^\s*"').any():
            return None
        values = distinct.to_list()
        if _UNUSUAL_VALUE.search("\n".join(filter(None, values))):
            values = list(map(clean, values))
        codes = cells.replace_strict(distinct, pl.int_range(len(values), eager=True))
        columns.append((codes.to_numpy().astype(np.int64), values))
    return EncodedRows(frame["line"].to_numpy().astype(np.int64), columns)
