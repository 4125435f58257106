"""A table, apart from how it is written."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl


@dataclass(frozen=True, eq=False)
class Column:
    """A column of a table: how its values are computed, printed and compared.

    `digits` None is exact. Columns of different `part` are printed as different tables.

    In print, `shown` stands for the value, and is followed by its `spread` and `remark`. A `note`
    stands in place of all three.

    Columns with the same `comparison` compete in each row: the lowest wins, or the highest if
    `highest_wins`. They are also averaged over the same rows, if `averaged`. With `best_among`, the
    rows that agree in those fields compete instead.
    In print, a `printed_group` stands for the `group`.
    """

    title: str
    value: pl.Expr
    group: str = ""
    digits: int | None = None
    shown: pl.Expr | None = None
    spread: pl.Expr | None = None
    remark: pl.Expr | None = None
    note: pl.Expr | None = None
    comparison: str | None = None
    may_win: pl.Expr | None = None
    highest_wins: bool = False
    averaged: bool = False
    printed: bool = True
    part: str = ""
    best_among: Sequence[str] = ()
    printed_group: str = ""

    @property
    def heading(self) -> str:
        return f"{self.group} {self.title}".strip()


@dataclass(frozen=True)
class Cell:
    """A cell of a table. `text` is for people, and the rest for machines."""

    value: Any = None
    text: str = ""
    spread: float | None = None
    best: bool = False


@dataclass(frozen=True)
class Table:
    """A table with its caption, ready to be written in any format.

    The first `keys` columns say what a row is about, so every part of the table has them.
    """

    name: str
    caption: str
    columns: Sequence[Column]
    rows: list[list[Cell]]
    summary: list[list[Cell]] = field(default_factory=list)
    keys: int = 1
    # Of all its instances, if it has no column for that.
    problem: str | None = None

    def is_numeric(self, column: int) -> bool:
        return not any(isinstance(row[column].value, str) for row in self.rows)

    def with_only(self, chosen: Sequence[int]) -> "Table":
        def narrowed(rows: list[list[Cell]]) -> list[list[Cell]]:
            return [[row[column] for column in chosen] for row in rows]

        columns = [self.columns[column] for column in chosen]
        summary = [row for row in narrowed(self.summary) if any(cell.text for cell in row[1:])]
        return replace(self, columns=columns, rows=narrowed(self.rows), summary=summary)


def build_table(
    name: str, caption: str, frame: pl.DataFrame, columns: Sequence[Column], keys: int = 1
) -> Table:
    # One query for the whole table, since compared columns have much in common.
    queries = {str(k): _cell_parts(column, columns) for k, column in enumerate(columns)}
    parts = frame.lazy().with_columns(**queries).select(*queries).collect()
    rows = zip(*map(_cells, parts, columns), strict=True)
    summary = _averages(frame, columns) if any(column.averaged for column in columns) else []
    return Table(name, caption, columns, list(map(list, rows)), summary, keys)


def plain_cell(value: Any, digits: int | None = None) -> Cell:
    return Cell(value, _text(value, digits))


def _text(value: Any, digits: int | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if value == math.inf:
        return "infeasible"  # only a bound can be that high
    return f"{value:.10g}" if digits is None else f"{value:.{digits}f}"


def _cell_parts(column: Column, columns: Sequence[Column]) -> pl.Expr:
    parts = [column.value, _shown(column), column.spread, column.remark, column.note]
    return pl.struct(
        (pl.lit(None) if part is None else part).alias(f"part {number}")
        for number, part in enumerate([*parts, _is_best(column, columns)])
    )


def _cells(parts: pl.Series, column: Column) -> list[Cell]:
    cells = []
    for value, shown, spread, remark, note, best in parts.struct.unnest().iter_rows():
        text = _text(shown, column.digits)
        if spread and spread > 1e-9 * abs(value):
            rounded = spread if column.digits is not None else float(f"{spread:.2g}")
            text += f" ± {_text(rounded, column.digits)}"
        cells.append(Cell(value, note or text + (remark or ""), spread, best and not note))
    return cells


def _shown(column: Column) -> pl.Expr:
    return column.value if column.shown is None else column.shown


def _compared_with(column: Column, columns: Sequence[Column]) -> list[Column]:
    return (
        [c for c in columns if c.comparison == column.comparison] if column.comparison else [column]
    )


def _is_best(column: Column, columns: Sequence[Column]) -> pl.Expr:
    def entry(other: Column) -> pl.Expr:
        # As printed, so that no difference that the reader cannot see picks a winner.
        value = _shown(other).cast(pl.Float64)
        value = value.round_sig_figs(10) if other.digits is None else value.round(other.digits)
        value = -value if other.highest_wins else value
        return value if other.may_win is None else pl.when(other.may_win).then(value)

    if column.best_among:
        own = entry(column)
        is_best = (own == own.min()) & (own.min() < own.max())
        return is_best.over(column.best_among).fill_null(False)
    compared = _compared_with(column, columns)
    if column.may_win is None or len(compared) < 2:
        return pl.lit(False)
    return (entry(column) == pl.min_horizontal(map(entry, compared))).fill_null(False)


def _averages(frame: pl.DataFrame, columns: Sequence[Column]) -> list[list[Cell]]:
    """Compared columns are averaged over the rows in which all have a value, to be fair."""
    values = frame.select(c.value.alias(str(id(c))) for c in columns if c.averaged)
    filled = {series.name for series in values if series.count()}
    means, counts = [plain_cell("Average")], [plain_cell("Instances averaged")]
    for column in columns[1:]:
        if str(id(column)) not in filled:
            means.append(Cell())
            counts.append(Cell())
            continue
        common = values.drop_nulls(filled & {str(id(c)) for c in _compared_with(column, columns)})
        means.append(plain_cell(common[str(id(column))].mean(), column.digits or 1))
        counts.append(plain_cell(len(common)))
    return [means, counts]
