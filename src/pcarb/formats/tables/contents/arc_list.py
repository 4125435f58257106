"""The arcs of a sheet that has a row for each."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

from pcarb.formats.read_options import ReadOptions
from pcarb.formats.tables.columns.ambiguous import warn_of_ambiguous_columns
from pcarb.formats.tables.columns.directions import (
    BOTH,
    FORWARD,
    RowDirections,
    as_flag,
    row_directions,
)
from pcarb.formats.tables.columns.header import Header, Role, columns_for, columns_titled
from pcarb.formats.tables.columns.layout import NO_ARC
from pcarb.formats.tables.contents.arc_collector import ArcCollector
from pcarb.formats.tables.contents.arc_table import ArcTable
from pcarb.formats.tables.contents.extra_columns import extra_columns
from pcarb.formats.tables.names import name_in
from pcarb.formats.tables.numbers import parse_numbers
from pcarb.formats.tables.sheet import Row, Sheet, cell_at
from pcarb.problem.errors import InputError
from pcarb.problem.extra_columns import ExtraColumns
from pcarb.problem.names import as_text
from pcarb.problem.read_report import ReadReport

# Of a row's arc as written, and of the one against that. None is no arc.
Costs = tuple[float | None, float | None]


def add_list(
    arcs: ArcCollector, header: Header, table: ArcTable, options: ReadOptions
) -> tuple[ReadReport, Hashable | None, ExtraColumns | None]:
    """Also returns the root, if a column names it, and the columns to hand back."""
    sheet, titles, (tail, head, cost) = header.sheet, header.titles, header.columns()
    settled = {k for title in options.ignore_columns for k in columns_titled(titles, title)}
    wanted = {_column(header, title): value for title, value in options.where.items()}
    roots = [k for k in columns_for(titles, "root", Role()) if k not in settled]
    all_rows = header.body({})
    if not all_rows:
        raise sheet.fault(header.row, "the table has a header but no arcs")
    rows = _chosen(header, all_rows, wanted)
    header.require_filled(rows, {"from": tail, "to": head})
    taken = {tail, head, cost, *roots, *wanted}
    directions = row_directions(header, taken | settled, cost, rows)
    if (
        options.undirected
        and directions.title is not None
        and set(directions.by_row.values()) != {BOTH}
    ):
        raise InputError(
            f"the column {directions.title!r} says which way each row runs, so the network cannot "
            "also be read as undirected, unless --ignore-column passes it over"
        )
    costs = _costs(header, rows, cost, directions, table)
    for (row, cells), (forward, backward) in zip(rows, costs, strict=True):
        try:
            one, other = name_in(sheet, cells[tail]), name_in(sheet, cells[head])
            arcs.add_vertex(one)
            arcs.add_vertex(other)
            if forward is not None:
                arcs.add_arc(one, other, forward)
            given = forward is None or directions.reverse_cost is not None or row in table.by_row
            if backward is not None and given:
                arcs.add_arc(other, one, backward, enters=forward is None)
            elif backward is not None:
                arcs.derive_arc(other, one, backward)
        except InputError as error:
            raise sheet.fault(row, error) from None

    unused = [k for k in range(len(titles)) if k not in taken and k not in directions.columns]
    guessed = ["cost"] if sheet.of_edges else [] if table.has_fixed_columns else list(header.roles)
    guessed = [role for role in guessed if role not in options.columns]
    warn_of_ambiguous_columns(header, rows, guessed, [k for k in unused if k not in settled])
    shown = [None if table.has_fixed_columns else str(titles[k]) for k in (tail, head, cost)]
    left_out = len(all_rows) - len(rows)
    read_report = ReadReport(
        from_column=None if sheet.of_edges else shown[0],
        to_column=None if sheet.of_edges else shown[1],
        cost_column=shown[2],
        direction=_direction(
            costs, table.why or (directions.title and f"the column {directions.title!r}")
        ),
        rows=(f"rows that are not chosen: {left_out}",) if left_out else (),
        unused_columns=tuple(str(titles[k]) for k in unused if titles[k] != ""),
    )
    root = _stated_root(arcs, sheet, [(r, cell_at(c, k)) for r, c in all_rows for k in roots])
    own = None if table.has_fixed_columns else extra_columns(arcs, header, rows, costs, roots)
    return read_report, root, own


def _column(header: Header, title: str) -> int:
    found = columns_titled(header.titles, title)
    if len(found) != 1:
        cause = f"there is {'more than one' if found else 'no'} column {title!r} to choose rows by"
        raise header.sheet.fault(header.row, cause)
    return found[0]


def _chosen(header: Header, rows: list[Row], wanted: Mapping[int, Hashable]) -> list[Row]:
    """All words for yes are the same, and so are all for no."""
    for column, value in wanted.items():
        flag = as_flag(value)
        rows = [
            (row, cells)
            for row, cells in rows
            if as_text(cell := cell_at(cells, column)) == value
            or (flag is not None and as_flag(cell) == flag)
        ]
        if not rows:
            raise InputError(f"no row is left that has {value!r} under {header.titles[column]!r}")
    return rows


def _costs(
    header: Header, rows: list[Row], cost: int, directions: RowDirections, table: ArcTable
) -> list[Costs]:
    sheet = header.sheet
    if directions.reverse_cost is not None:
        return _with_reverse_costs(sheet, rows, cost, directions.reverse_cost)
    header.require_filled(rows, {"cost": cost})
    costs = parse_numbers(sheet, [(row, cells[cost]) for row, cells in rows])
    by_row = (table.by_row.get(row) or directions.by_row.get(row, FORWARD) for row, _ in rows)
    return [(c if w[0] else None, c if w[1] else None) for c, w in zip(costs, by_row, strict=True)]


def _direction(costs: list[Costs], source: str | None) -> str:
    both = sum(None not in pair for pair in costs)
    if not source:
        return "each row goes one way, as nothing says otherwise"
    if both in (0, len(costs)):
        return f"each row goes {'both ways' if both else 'one way'}, as {source} says"
    return f"{both} of {len(costs)} rows go both ways, as {source} says"


def _with_reverse_costs(sheet: Sheet, rows: list[Row], forward: int, backward: int) -> list[Costs]:
    """As in pgRouting, a cost that is negative or absent says that there is no arc that way."""
    cells = [(row, cell_at(own, column)) for row, own in rows for column in (forward, backward)]
    numbers = parse_numbers(sheet, [(r, "-1" if str(c).lower() in NO_ARC else c) for r, c in cells])
    costs = [None if number < 0 or number == math.inf else number for number in numbers]
    return list(zip(costs[::2], costs[1::2], strict=True))


def _stated_root(arcs: ArcCollector, sheet: Sheet, cells: list[tuple[int, Any]]) -> Hashable | None:
    root = None
    for row, cell in cells:
        if cell != "":
            with sheet.at(row):
                name = name_in(sheet, cell)
                if root is not None and as_text(name) != as_text(root):
                    raise InputError(f"the root is both {root!r} and {name!r}")
                arcs.find(root := name, "the root is the ")
    return root
