"""Tell a list of arcs with a header, one without, and a matrix apart. Never by a guess."""

from dataclasses import dataclass, replace
from typing import Any

from pcarb.formats.read_options import ReadOptions
from pcarb.formats.tables.columns.ends import titled_pairs
from pcarb.formats.tables.columns.header import ARC_ROLES, PRECEDENCE_ROLES, Header, find_header
from pcarb.formats.tables.numbers import NO_NUMBER, is_number
from pcarb.formats.tables.sheet import HEADER_WITHIN_ROWS, Row, Sheet, cell_at
from pcarb.problem.errors import InputError
from pcarb.problem.names import as_text

_EITHER = (
    "this could be a list of arcs or a cost matrix. For a list, put the header from,to,cost above "
    "it; for a matrix, put the names above it and to its left, with the corner empty"
)


@dataclass(frozen=True)
class CostMatrix:
    """A sheet read as a matrix: each row is a tail's name, and its costs to the `heads`."""

    sheet: Sheet
    heads: list[Any]
    rows: list[Row]


def layout_of(sheet: Sheet, options: ReadOptions, is_list: bool = False) -> Header | CostMatrix:
    """`is_list` says that the file's ending, or the caller, rules a matrix out."""
    # First, since a matrix may well have vertices called u, v and w.
    matrix = None if is_list else named_matrix(sheet)
    if matrix:
        return matrix
    header = find_header(sheet, ARC_ROLES, options.columns, options.ignore_columns)
    if sheet.of_edges:
        header = replace(header, found={**header.found, "from": [0], "to": [1]})
    elif header.missing and "cost" not in header.missing and not _is_arc(header.titles):
        # Only a start, since the values have a say too.
        for tail, head in list(titled_pairs(header.titles, options))[:1]:
            header = replace(header, found={**header.found, "from": [tail], "to": [head]})
    if role := next((role for role in header.missing if role in options.columns), None):
        titles = ", ".join(repr(title) for title in header.titles[2 * sheet.of_edges :][:20])
        cause = f"there is no column {options.columns[role]!r} to take as {role!r}, only {titles}"
        raise sheet.fault(header.row, cause)
    if sheet.of_edges and header.missing:
        attributes = ", ".join(repr(title) for title in header.titles[2:])
        hint = f"their attributes are {attributes}, and --cost-column names one"
        raise InputError(
            f"the edges have no costs: {hint if attributes else 'they have no attributes'}"
        )
    if not header.missing or (header.missing == ["cost"] and not _is_arc(header.titles)):
        return header
    rows = below_titles(sheet)
    if not is_list and (matrix := bare_matrix(sheet, rows)):
        return matrix
    if rows and _is_arc(rows[0][1]):
        return _without_header(sheet, rows, is_list)
    _refuse_precedences(sheet)
    if rows and all(len(cells) == 2 for _, cells in rows):
        raise sheet.fault(rows[0][0], "the arcs have no costs: a row is from, to and cost")
    if rows and len(rows[0][1]) > 3 and any(map(is_number, rows[0][1][2:])):
        raise sheet.fault(
            rows[0][0],
            f"a row of {len(rows[0][1])} cells does not say which is the cost; add a header with "
            "from, to and cost, or for a matrix the names above it and to its left",
        )
    if not is_list and {"from", "to"} <= set(header.missing):
        _refuse_misnamed_matrix(sheet, rows)
    return header


def below_titles(sheet: Sheet) -> list[Row]:
    """Without the remarks and the rows of one cell that stand above a table with no header."""
    for index, (_, cells) in enumerate(sheet.rows):
        if len(cells) > 1 and not str(cells[0]).startswith(("#", "%", "sep=")):
            return sheet.rows[index:]
    return []


def named_matrix(sheet: Sheet) -> CostMatrix | None:
    """One whose top row and first column have the same names, in any order."""
    widest = 1
    for index, (row, top) in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]):
        # Only titles, which are narrower, may stand above it. Else it is the end of a list.
        is_top, widest = len(top) > widest, max(widest, len(top))
        if not is_top or not 1 < len(sheet.rows) - index <= 2 * len(top):
            continue
        below = sheet.rows[index + 1 :]
        tails = {as_text(cells[0]) for _, cells in below}
        # R leaves the corner out.
        cornerless = tails == set(map(as_text, top)) and any(len(c) > len(top) for _, c in below)
        heads = top if cornerless else top[1:]
        names = set(map(as_text, heads))
        numeric = top[0] != "" and all(map(is_number, top[1:]))
        if names == tails and len(tails) == len(below):
            # Small whole numbers can be such names by chance.
            if numeric and (is_number(top[0]) or len(top) == 3) and not cornerless:
                raise sheet.fault(row, _EITHER)
            return CostMatrix(sheet, heads, below)
        if top[0] == "" and len(top) > 3 and len(names & tails) > max(len(names), len(tails)) / 2:
            if tails <= names and "" not in names:
                return CostMatrix(sheet, heads, below)
            odd = min(tails - names or names - tails)
            raise sheet.fault(row, f"the matrix has a row or a column {odd!r}, but not both")
    return None


def bare_matrix(sheet: Sheet, rows: list[Row], known: bool = False) -> CostMatrix | None:
    """A square of numbers, with at most the names above it. If `known`, it is no list."""
    if not rows:
        return None
    top, body = rows[0][1], rows[1:]
    headed = len(body) == len(top) and "" not in top and (known or not is_number(top[-1]))
    counted = len(body) == len(top) and list(map(as_text, top)) == list(map(str, range(len(top))))
    heads, body = (top, body) if headed or counted else (list(range(len(rows))), rows)
    size = len(heads)
    if max(len(cells) for _, cells in body) not in (size, size - 1):
        return None
    if not known:
        diagonal = {_word(cell_at(cells, k)) for k, (_, cells) in enumerate(body)}
        entries = (cell for _, cells in body for cell in cells)
        if not diagonal <= NO_NUMBER | {"0", "0.0", "0,0"} or not all(
            is_number(cell) or _word(cell) in NO_NUMBER for cell in entries
        ):
            return None
        if size <= 3 and all(len(cells) == size for _, cells in body):
            raise sheet.fault(rows[0][0], _EITHER)
    return CostMatrix(sheet, heads, [(r, [h, *c]) for h, (r, c) in zip(heads, body, strict=True)])


def _without_header(sheet: Sheet, rows: list[Row], is_list: bool) -> Header:
    first, *rest = rows
    if not is_list and len(rows) == 3 and all(is_number(c) for _, cells in rows for c in cells):
        raise sheet.fault(first[0], _EITHER)
    # pandas writes this header for columns without names.
    if not is_list and sheet.delimiter != " " and list(map(as_text, first[1])) == ["0", "1", "2"]:
        if any(as_text(cell) in ("0", "1") for _, cells in rest for cell in cells[:2]):
            cause = "this could be an arc or a header; put the header from,to,cost in line 1"
            raise sheet.fault(first[0], cause)
        rows = rest or rows
    remarks = (*sheet.remarks, "there is no header, so a row is from, to and cost")
    return find_header(
        replace(sheet, rows=[(0, list(ARC_ROLES)), *rows], remarks=remarks), ARC_ROLES
    )


def _refuse_misnamed_matrix(sheet: Sheet, rows: list[Row]) -> None:
    names_in_rows = (
        sum(not is_number(cell) and _word(cell) not in NO_NUMBER for cell in cells)
        for _, cells in rows[1:]
    )
    width = len(rows[0][1]) if rows else 0
    if width >= 3 and abs(len(rows) - width) <= 1 and max(names_in_rows) <= 1:
        raise sheet.fault(
            rows[0][0],
            "this is no list of arcs, as it has no columns from, to and cost; and no cost matrix, "
            "as its first column does not have the same names as its top row",
        )


def _refuse_precedences(sheet: Sheet) -> None:
    header = find_header(sheet, PRECEDENCE_ROLES)
    if not header.missing and find_header(sheet, ARC_ROLES).missing != ["cost"]:
        raise InputError(
            "this is a table of precedences, not of arcs: give it as --precedences, or call it "
            "NAME.precedences.csv beside the arcs"
        )


def _is_arc(cells: list[Any]) -> bool:
    return len(cells) == 3 and "" not in cells and is_number(cells[2])


def _word(cell: Any) -> str:
    return as_text(cell).lower()
