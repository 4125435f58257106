"""Keep a table's other columns, to hand them back with the links of a tree."""

import pickle
import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.tables.cells import Body
from pcarb.formats.tables.columns.header import Header
from pcarb.formats.tables.sheet import UncalculatedFormula
from pcarb.problem.extra_columns import ExtraColumns

# Text that loses nothing as a number, unlike 007 or an identifier of twenty digits.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?")


def extra_columns(
    header: Header,
    body: Body,
    left_out: Collection[int],
    ends: NDArray[np.int64],
    costs: NDArray[np.float64],
    shapes: Sequence[NDArray[np.float64]],
) -> ExtraColumns | None:
    """All but the ends, and the cost if it has no title of its own."""
    (tail, head, cost), sheet, columns = header.columns(), header.sheet, {}
    for column, title in enumerate(map(str, header.titles)):
        if title and column not in (tail, head, *left_out) and (column, title) != (cost, "cost"):
            while title in columns:
                title += "_"
            is_text = sheet.delimiter is not None or (sheet.of_edges and not shapes)
            columns[title] = (
                body[column].codes.astype(np.int32),
                _typed(body[column].values, is_text),
            )
    if not (columns or shapes):
        return None
    return ExtraColumns(pickle.dumps(columns), ends.astype(np.int32), costs, shapes)


def _typed(cells: list[Any], is_text: bool) -> list[Any]:
    cells = [
        None if cell == "" or isinstance(cell, UncalculatedFormula) else cell for cell in cells
    ]
    filled = [cell for cell in cells if cell is not None]
    if is_text and all(isinstance(c, str) and _PLAIN_NUMBER.fullmatch(c) for c in filled):
        kind = float if any("." in cell for cell in filled) else int
        return [None if cell is None else kind(cell) for cell in cells]
    return cells
