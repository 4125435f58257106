"""A table's cells, wherever they came from."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcarb.problem.errors import InputError
from pcarb.problem.limits import MAX_CELLS

# Its number in the source, and its cells: text without spaces at the ends, or values. "" is empty.
Row = tuple[int, list[Any]]

HEADER_WITHIN_ROWS = 50


@dataclass(frozen=True, eq=False)
class EncodedRows:
    """Many rows, by their numbers. Each column has a code for each row, and the codes' values."""

    rows: NDArray[np.int64]
    columns: list[tuple[NDArray[np.int64], list[str]]]

    def column(self, k: int) -> tuple[NDArray[np.int64], list[str]]:
        return self.columns[k] if k < len(self.columns) else (np.zeros_like(self.rows), [""])


@dataclass(frozen=True)
class Sheet:
    """The cells of a table, from any source.

    `rows` has no empty ones, and none that ends in an empty cell. `delimiter` is that of a text
    file. With `keeps_types`, a name that is a number stays one. `of_edges` says that the first two
    columns are a graph's own ends, and the others its edges' attributes. `remarks` tell of what the
    source held beside these rows. A long table has only its first `rows`, and then the `rest`.
    """

    rows: list[Row]
    delimiter: str | None = None
    row_word: str = "row"
    keeps_types: bool = False
    of_edges: bool = False
    remarks: tuple[str, ...] = ()
    rest: EncodedRows | None = None

    @classmethod
    def of(cls, rows: Iterable[tuple[int, Iterable[Any]]], **facts: Any) -> "Sheet":
        kept, count = [], 0
        # Names recur, and one copy of each halves the memory.
        once = dict[str, str]().setdefault
        for number, raw in rows:
            cells = [once(t := c.strip(), t) if isinstance(c, str) else _plain(c) for c in raw]
            count += len(cells) or 1
            require_cells(count)
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                kept.append((number, cells))
        return cls(kept, **facts)

    def fault(self, row: int, cause: object) -> InputError:
        return InputError(f"{self.row_word} {row}: {cause}" if row else str(cause))

    @contextmanager
    def at(self, row: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise self.fault(row, error) from None


@dataclass(frozen=True)
class UncalculatedFormula:
    """A formula without a value. It is a fault only in a cell that is used."""

    place: str

    def __str__(self) -> str:
        return (
            f"the formula in {self.place} has never been calculated; "
            "open the workbook in a spreadsheet program and save it"
        )


def cell_at(cells: Sequence[Any], column: int) -> Any:
    return cells[column] if column < len(cells) else ""


def require_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"the table has more than the limit of {MAX_CELLS:,} cells")


def _plain(cell: Any) -> Any:
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    if isinstance(cell, list | dict | set) or type(cell).__hash__ is None:
        return type(cell).__name__ if not isinstance(cell, list) else str(cell)[:60]
    if isinstance(cell, Decimal) and cell.is_finite():
        # It may be a name, which must not lose digits.
        whole, fraction = cell == cell.to_integral_value(), Decimal(repr(float(cell))) == cell
        return int(cell) if whole else float(cell) if fraction else str(cell)
    return cell
