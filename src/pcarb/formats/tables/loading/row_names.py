"""R's write.table starts each row with its name, and gives that column no title."""

from collections.abc import Callable
from dataclasses import replace

from pcarb.formats.tables.columns.header import Header
from pcarb.formats.tables.sheet import Sheet
from pcarb.problem.errors import warn


def with_row_names(
    header: Header, lines: list[str], raw_cells: Callable[[int], list[str]]
) -> Sheet:
    """With a title for them, if it has them. `raw_cells` gives a line's, the empty ones too."""
    sheet, width, body = header.sheet, len(header.titles), header.sheet.rows[header.index + 1 :]
    last_needed = max(map(max, header.found.values())) + 1
    if not body or not all(
        len(cells) > last_needed and len(raw_cells(row)) == width + 1 for row, cells in body
    ):
        return sheet
    firsts = [cells[0] for _, cells in body]
    quoted = all(lines[row - 1].startswith('"') for row, _ in body)
    counted = firsts == [str(k + 1) for k in range(len(body))]
    like_names = len(set(firsts)) == len(body) and (quoted or all(map(str.isdecimal, firsts)))
    # If the last cell of every row is empty, a program may just have ended each with a delimiter.
    overflows = any(len(cells) > width for _, cells in body)
    if len(raw_cells(header.row)) != width or not (counted or (overflows and like_names)):
        return sheet
    shifted = overflows or [0] in header.found.values()
    if not (overflows and quoted and counted):
        readings = ["the row's name, as R writes it", f"the column {header.titles[0]!r}"]
        taken, other = readings if shifted else readings[::-1]
        warn(
            f"each row has one cell more than the header. The first is taken as {taken}, but could "
            f"be {other}; give every column a title to settle it"
        )
    if not shifted:
        return sheet
    rows = [*sheet.rows[: header.index], (header.row, ["", *header.titles]), *body]
    return replace(sheet, rows=rows, remarks=(*sheet.remarks, "each row starts with its name"))
