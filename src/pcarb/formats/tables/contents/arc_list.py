"""The arcs of a sheet that has a row for each."""

from collections.abc import Collection, Hashable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.read_options import ReadOptions
from pcarb.formats.tables.cells import Body, CodedColumn
from pcarb.formats.tables.columns.ambiguous import warn_of_ambiguous_columns
from pcarb.formats.tables.columns.directions import (
    BOTH,
    FORWARD,
    RowDirections,
    as_flag,
    is_gmns,
    row_directions,
)
from pcarb.formats.tables.columns.ends import with_chosen_ends
from pcarb.formats.tables.columns.header import Header, Role, columns_for, columns_titled
from pcarb.formats.tables.contents.arc_collector import AS_WRITTEN, DERIVED, WAY_BACK, ArcCollector
from pcarb.formats.tables.contents.arc_table import ArcTable
from pcarb.formats.tables.contents.extra_columns import extra_columns
from pcarb.formats.tables.names import name_in
from pcarb.formats.tables.numbers import NO_NUMBER, numbers_in, numbers_or_nan
from pcarb.problem.errors import InputError, warn
from pcarb.problem.extra_columns import ExtraColumns
from pcarb.problem.limits import MAX_COST
from pcarb.problem.names import as_text
from pcarb.problem.read_report import ReadReport

OPTIONAL_TITLE = "optional_vertex"
Flags = NDArray[np.bool_]


class ListFacts(NamedTuple):
    """What a list says beside its arcs. The vertices are those that columns of their own name."""

    read_report: ReadReport
    roots: tuple[int, ...] = ()
    optional: tuple[int, ...] = ()
    extra_columns: ExtraColumns | None = None


def add_list(
    arcs: ArcCollector,
    header: Header,
    table: ArcTable,
    options: ReadOptions,
    listed_names: Collection[set[str]] = (),
) -> ListFacts:
    """`listed_names` has the values of each column of the table of vertices."""
    sheet, titles, whole = header.sheet, header.titles, None
    if not (sheet.of_edges or table.has_fixed_columns or "cost" in header.missing):
        header = with_chosen_ends(header, whole := header.cells(), options, listed_names)
    (tail, head, cost), whole = header.columns(), whole or header.cells()
    if not len(whole):
        raise sheet.fault(header.row, "the table has a header but no arcs")
    settled = {k for title in options.ignore_columns for k in columns_titled(titles, title)}
    wanted = {_column(header, title): value for title, value in options.where.items()}
    roots = [k for k in columns_for(titles, "root", Role()) if k not in settled]
    optional = [k for k in columns_titled(titles, OPTIONAL_TITLE) if k not in settled]
    chosen = _chosen(header, whole, wanted)
    kept = chosen & _with_costs(header, whole[cost], chosen) if is_gmns(titles) else chosen
    body, taken = whole.take(kept), {tail, head, cost, *roots, *optional, *wanted}
    body.require_filled({"from": tail, "to": head})
    directions = row_directions(header, taken | settled, cost, body, table.two_way)
    if options.undirected and directions.forbids_undirected:
        raise InputError(
            f"the column {directions.title!r} says which way each row runs, so the network cannot "
            "also be read as undirected, unless --ignore-column passes it over"
        )
    costs, ways, is_stated = _costs(body, cost, directions, table)
    costs *= np.array(table.shares)[kept, None] if table.shares else 1
    ends = _add_vertices(arcs, body[tail], body[head])
    _set_arcs(arcs, body, ends, costs, ways, is_stated)

    unused = [k for k in range(len(titles)) if k not in taken and k not in directions.columns]
    guessed = None if table.has_fixed_columns or options.cost_column else cost
    warn_of_ambiguous_columns(titles, body, guessed, [k for k in unused if k not in settled])
    shown = [None if table.has_fixed_columns else str(titles[k]) for k in (tail, head, cost)]
    dropped = {"are not chosen": ~chosen, "have no cost": chosen & ~kept}
    read_report = ReadReport(
        from_column=None if sheet.of_edges else shown[0],
        to_column=None if sheet.of_edges else shown[1],
        cost_column=shown[2],
        direction=_direction(ways, directions, table),
        rows=tuple(f"rows that {why}: {own.sum()}" for why, own in dropped.items() if own.any()),
        unused_columns=tuple(str(titles[k]) for k in unused if titles[k] != ""),
    )
    own, shapes = None, [table.shapes[row] for row in np.flatnonzero(kept).tolist() if table.shapes]
    if not table.has_fixed_columns:
        left_out = [*roots, *optional]
        own = extra_columns(header, body, left_out, ends, np.where(ways, costs, np.nan), shapes)
    return ListFacts(
        read_report,
        tuple(vertex for k in roots for vertex in _stated_roots(arcs, whole[k])),
        tuple(vertex for k in optional for vertex in _vertices_in(arcs, whole[k], "").tolist()),
        own,
    )


def _column(header: Header, title: str) -> int:
    found = columns_titled(header.titles, title)
    if len(found) != 1:
        cause = f"there is {'more than one' if found else 'no'} column {title!r} to choose rows by"
        raise header.sheet.fault(header.row, cause)
    return found[0]


def _chosen(header: Header, body: Body, wanted: Mapping[int, Hashable]) -> Flags:
    """All words for yes are the same, and so are all for no."""
    chosen = np.ones(len(body), bool)
    for column, value in wanted.items():
        cells, flag = body[column], as_flag(value)
        fits = [
            as_text(v) == value or (flag is not None and as_flag(v) == flag) for v in cells.values
        ]
        chosen &= np.array(fits)[cells.codes]
        if not chosen.any():
            raise InputError(f"no row is left that has {value!r} under {header.titles[column]!r}")
    return chosen


def _with_costs(header: Header, costs: CodedColumn, chosen: Flags) -> Flags:
    """GMNS lets a link do without a length."""
    empty = chosen & costs.each(lambda cell: str(cell).lower() in NO_NUMBER, bool)
    title = header.titles[header.found["cost"][0]]
    if (empty == chosen).all():
        raise InputError(f"no link has a value under {title!r}; --cost-column names another")
    if empty.any():
        where = f"{header.sheet.row_word} {costs.rows[empty][0]}"
        warn(f"links with nothing under {title!r} are left out: {empty.sum()}, first in {where}")
    return ~empty


def _costs(
    body: Body, cost: int, directions: RowDirections, table: ArcTable
) -> tuple[NDArray[np.float64], Flags, Flags | bool]:
    """Of each row as written and against that, whether it has those arcs, and states the second."""
    if directions.reverse_cost is not None:
        # As in pgRouting, a cost that is negative or absent says that there is no arc that way.
        both = np.column_stack([body[k].each(lambda c: c) for k in (cost, directions.reverse_cost)])
        costs = numbers_or_nan(CodedColumn.of(body.sheet, body.rows.repeat(2), both.flat)).reshape(
            -1, 2
        )
        return costs, costs >= 0, True
    body.require_filled({"cost": cost})
    costs, usual = numbers_in(body[cost])[:, None].repeat(2, 1), BOTH if table.two_way else FORWARD
    ways = np.full(costs.shape, usual) if directions.ways is None else directions.ways.copy()
    is_stated = np.isin(body.rows, list(table.by_row))
    if is_stated.any():
        ways[is_stated] = [table.by_row[row] for row in body.rows[is_stated].tolist()]
    return costs, ways, is_stated | table.two_way


def _add_vertices(arcs: ArcCollector, tails: CodedColumn, heads: CodedColumn) -> NDArray[np.int64]:
    """In the order of their first appearance. Returns each row's two."""
    sheet, cells, count = tails.sheet, tails.values + heads.values, len(tails.values)
    first, vertices = (
        np.append(2 * tails.first_places, 2 * heads.first_places + 1),
        [0] * len(cells),
    )
    for code in np.argsort(first).tolist():
        try:
            vertices[code] = arcs.add_vertex(name_in(sheet, cells[code]))
        except InputError as error:
            raise sheet.fault(int(tails.rows[first[code] // 2]), error) from None
    return np.array(vertices)[np.column_stack([tails.codes, count + heads.codes])]


def _set_arcs(
    arcs: ArcCollector,
    body: Body,
    ends: NDArray[np.int64],
    costs: NDArray[np.float64],
    ways: Flags,
    is_stated: Flags | bool,
) -> None:
    triples = np.stack([ends, ends[:, ::-1], costs], axis=2)
    for row, way in np.argwhere(ways & ~((costs >= 0) & (costs <= MAX_COST)))[:1]:
        with body.sheet.at(int(body.rows[row])):
            arcs.arc(arcs.names[ends[row, way]], arcs.names[ends[row, 1 - way]], costs[row, way])
    kinds = np.full(ways.shape, AS_WRITTEN)
    kinds[:, 1] = np.where(ways[:, 0], np.where(is_stated, WAY_BACK, DERIVED), AS_WRITTEN)
    arcs.set_arcs(triples[ways], kinds[ways])


def _direction(ways: Flags, directions: RowDirections, table: ArcTable) -> str:
    both, column = int(ways.all(axis=1).sum()), f"the column {directions.title!r}"
    source = table.why if table.by_row or not directions.columns else column
    because = f"as {source} says" if source else "as nothing says otherwise"
    if both in (0, len(ways)):
        return f"each row goes {'both ways' if both else 'one way'}, {because}"
    return f"{both} of {len(ways)} rows go both ways, {because}"


def _vertices_in(arcs: ArcCollector, column: CodedColumn, role: str) -> NDArray[np.int64]:
    filled = column.take(~column.equals(""))
    return filled.each(lambda cell: arcs.find(name_in(column.sheet, cell), role), np.int64)


def _stated_roots(arcs: ArcCollector, column: CodedColumn) -> list[int]:
    """Several stand once each. A column that repeats them is about its rows."""
    listed = _vertices_in(arcs, column, "the root is the ").tolist()
    roots = list(dict.fromkeys(listed))
    if 1 < len(roots) < len(listed):
        one, other = (arcs.names[root] for root in roots[:2])
        row = column.rows[~column.equals("")][listed.index(roots[1])]
        cause = f"the root is both {one!r} and {other!r}; for several sources, list each once"
        raise column.sheet.fault(int(row), cause)
    return roots
