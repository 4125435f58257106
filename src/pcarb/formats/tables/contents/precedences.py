"""From a sheet to pairs of vertices."""

from dataclasses import replace

from pcarb.formats.tables.columns.header import PRECEDENCE_ROLES, Header, find_header, words_of
from pcarb.formats.tables.columns.layout import below_titles
from pcarb.formats.tables.names import name_in
from pcarb.formats.tables.sheet import Sheet, cell_at
from pcarb.problem.errors import InputError, warn
from pcarb.problem.names import VertexIndex, as_text

_LAGS = {"lag", "delay", "offset"}


def read_pairs(sheet: Sheet, vertices: VertexIndex) -> list[tuple[int, int]]:
    if not sheet.rows:
        return []
    header = _header(sheet, vertices)
    before, after = header.columns()
    rows, pairs = header.body({"before": before, "after": after}), []
    lags = [k for k, title in enumerate(header.titles) if _LAGS.intersection(words_of(title))]
    for row, cells in rows:
        try:
            s, t = (vertices.find(name_in(sheet, cells[column])) for column in (before, after))
            if s == t:
                raise InputError(f"vertex {cells[before]!r} cannot precede itself")
            for column in lags:
                if as_text(cell_at(cells, column)).strip("0.,"):
                    raise InputError(
                        f"the column {header.titles[column]!r} asks for time between the two, "
                        "which a precedence cannot have; remove it to ask only for their order"
                    )
        except InputError as error:
            raise sheet.fault(row, error) from None
        pairs.append((s, t))
    return pairs


def is_list_of_pairs(sheet: Sheet, vertices: VertexIndex) -> bool:
    """Whether it starts, with no header, with two names of vertices."""
    rows = below_titles(sheet)
    first = rows[0][1] if rows else []
    return len(first) == 2 and all(vertices.get(cell) is not None for cell in first)


def _header(sheet: Sheet, vertices: VertexIndex) -> Header:
    header = find_header(sheet, PRECEDENCE_ROLES)
    if not is_list_of_pairs(sheet, vertices):
        return header
    rows = below_titles(sheet)
    # Vertices may be called s and t, and so may the columns.
    if not header.missing and header.row == rows[0][0] and sheet.delimiter != " ":
        if header.titles != list(PRECEDENCE_ROLES):
            warn(
                f"the row {', '.join(map(str, header.titles))} is read as the header of the "
                "precedences. If it is a pair, put the header before,after above it"
            )
        return header
    return find_header(replace(sheet, rows=[(0, list(PRECEDENCE_ROLES)), *rows]), PRECEDENCE_ROLES)
