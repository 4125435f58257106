"""Keep a table's other columns, to hand them back with the links of a tree."""

import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from pcarb.formats.tables.columns.header import Header
from pcarb.formats.tables.contents.arc_collector import ArcCollector
from pcarb.formats.tables.names import name_in
from pcarb.formats.tables.sheet import Row, UncalculatedFormula, cell_at
from pcarb.problem.extra_columns import ExtraColumns

# Text that loses nothing as a number, unlike 007 or an identifier of twenty digits.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?")


def extra_columns(
    arcs: ArcCollector,
    header: Header,
    rows: Sequence[Row],
    costs: Sequence[tuple[float | None, float | None]],
    left_out: Collection[int],
) -> ExtraColumns | None:
    """All but the ends, and the cost if it has no title of its own."""
    (tail, head, cost), sheet, columns = header.columns(), header.sheet, {}
    for column, title in enumerate(map(str, header.titles)):
        if title and column not in (tail, head, *left_out) and (column, title) != (cost, "cost"):
            while title in columns:
                title += "_"
            cells = [cell_at(own, column) for _, own in rows]
            columns[title] = _typed(cells, is_text=sheet.delimiter is not None or sheet.of_edges)
    if not columns:
        return None
    ends = (arcs.find(name_in(sheet, cells[end])) for _, cells in rows for end in (tail, head))
    return ExtraColumns(columns, np.fromiter(ends, np.int32).reshape(-1, 2), np.array(costs, float))


def _typed(cells: list[Any], is_text: bool) -> list[Any]:
    cells = [
        None if cell == "" or isinstance(cell, UncalculatedFormula) else cell for cell in cells
    ]
    filled = set(cells) - {None}
    if is_text and all(isinstance(c, str) and _PLAIN_NUMBER.fullmatch(c) for c in filled):
        kind = float if any("." in cell for cell in filled) else int
        return [None if cell is None else kind(cell) for cell in cells]
    return cells
