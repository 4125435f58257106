"""The rows of a long table in text, parsed by polars."""

import os
import re
import sys
from collections.abc import Callable
from multiprocessing import parent_process

import numpy as np

from pcarb.formats.tables.sheet import EncodedRows, require_cells

_NEEDS_CLEANING = r"^[\s\x1c-\x1f']|[\s\x1c-\x1f]$"
_COMMENT = re.compile(r'\n *"? *[#%]')
# polars hangs in a fork of a process that has used it, since its threads are gone.
_forked_with_polars = ["polars" in sys.modules and parent_process() is not None]
os.register_at_fork(after_in_child=lambda: _forked_with_polars.append("polars" in sys.modules))


def encoded_rows(
    text: str, first_line: int, delimiter: str, width: int, clean: Callable[[str], str]
) -> EncodedRows | None:
    """None if it has comments, stray quotes or cells of several lines, which take Python's reader.

    That one also names the line of a fault. `clean` gives a cell's value from its text.
    """
    text = text.rstrip("\n")
    lines = text.count("\n") + 1
    if _forked_with_polars[-1] or (("#" in text or "%" in text) and _COMMENT.search(f"\n{text}")):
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
    if frame.is_empty():
        return None
    for cells in map(frame.get_column, schema):
        distinct = cells.unique(maintain_order=True)
        if distinct.str.contains(r'^\s*"').any():
            return None
        values, numbers = distinct.to_list(), np.arange(len(distinct))
        if distinct.str.contains(_NEEDS_CLEANING).any():
            code = dict[str, int]()
            numbers = np.array([code.setdefault(clean(value), len(code)) for value in values])
            values = list(code)
        columns.append((cells.replace_strict(distinct, numbers).to_numpy(), values))
    return EncodedRows(frame["line"].to_numpy().astype(np.int64), columns)
