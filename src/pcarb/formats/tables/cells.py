"""A table's body by columns, in which each distinct value is looked at only once."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.tables.sheet import Row, Sheet, cell_at
from pcarb.problem.errors import InputError
from pcarb.problem.names import as_text

Numbers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class CodedColumn:
    """Cells as `codes` into their distinct `values`, with the number of each one's row."""

    sheet: Sheet
    rows: Numbers
    codes: Numbers
    values: list[Any]

    @classmethod
    def of(cls, sheet: Sheet, rows: Iterable[int], cells: Iterable[Any]) -> "CodedColumn":
        # Python takes 1, 1.0 and True for one key.
        keys = [cell if type(cell) is str else (type(cell), cell) for cell in cells]
        code = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        codes = np.fromiter(map(code.__getitem__, keys), np.int64, len(keys))
        values = [key if type(key) is str else key[1] for key in code]
        return cls(sheet, np.asarray(rows, np.int64), codes, values)

    @cached_property
    def texts(self) -> set[str]:
        """Its values as names."""
        with suppress(TypeError):
            if "".join(self.values).isascii():
                return set(self.values) - {""}
        return set(map(as_text, self.values)) - {""}

    @cached_property
    def first_places(self) -> Numbers:
        """Where each value first stands."""
        first = np.zeros(len(self.values), np.int64)
        first[self.codes[::-1]] = np.arange(len(self.codes))[::-1]
        return first

    def in_order(self) -> list[int]:
        """The codes, as they first appear."""
        return np.argsort(self.first_places).tolist()

    def each(self, function: Callable[[Any], Any], kind: type = object) -> NDArray[Any]:
        """Its result for each row. An `InputError` gets the first row with that value."""
        results: NDArray[Any] = np.empty(len(self.values), kind)
        for code in self.in_order():
            try:
                results[code] = function(self.values[code])
            except InputError as error:
                raise self.fault(code, error) from None
        return results[self.codes]

    def equals(self, value: str) -> NDArray[np.bool_]:
        return self.codes == (self.values.index(value) if value in self.values else -1)

    def followed_by(self, codes: Numbers, values: list[Any]) -> "CodedColumn":
        """With many more cells, whose rows it must have already."""
        own = set(self.values)
        code = {value: number for number, value in enumerate(values) if value in own}
        new = [value for value in self.values if value not in code]
        code |= {value: len(values) + number for number, value in enumerate(new)}
        top = np.array([code[value] for value in self.values], np.int64)[self.codes]
        return replace(self, codes=np.append(top, codes), values=values + new)

    def take(self, kept: NDArray[np.bool_]) -> "CodedColumn":
        if kept.all():
            return self
        used, codes = np.unique(self.codes[kept], return_inverse=True)
        return CodedColumn(
            self.sheet, self.rows[kept], codes, [self.values[k] for k in used.tolist()]
        )

    def fault(self, code: int, cause: object) -> InputError:
        return self.sheet.fault(int(self.rows[self.first_places[code]]), cause)


class Body:
    """The rows below a header, as a `CodedColumn` for each title."""

    def __init__(self, columns: list[CodedColumn]) -> None:
        self.columns, self.sheet, self.rows = columns, columns[0].sheet, columns[0].rows

    @classmethod
    def of(cls, sheet: Sheet, rows: list[Row], width: int) -> "Body":
        """From these of the sheet's rows, and all that it has beyond them."""
        rest, columns = sheet.rest, []
        numbers = np.array([row for row, _ in rows], np.int64)
        numbers = np.append(numbers, rest.rows) if rest else numbers
        for k in range(max(width, len(rest.columns) if rest else 0)):
            top = CodedColumn.of(sheet, numbers, (cell_at(own, k) for _, own in rows))
            columns.append(top.followed_by(*rest.column(k)) if rest else top)
        if not all((empty := column.equals("")).all() for column in columns[width:]):
            raise ragged(sheet, int(numbers[np.argmin(empty)]), width)
        return cls(columns[:width])

    def __getitem__(self, column: int) -> CodedColumn:
        return self.columns[column]

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, kept: NDArray[np.bool_]) -> "Body":
        return Body([column.take(kept) for column in self.columns])

    def require_filled(self, filled: Mapping[str, int]) -> None:
        gaps = [(self.rows[self[column].equals("")], role) for role, column in filled.items()]
        if first := min(((int(rows[0]), role) for rows, role in gaps if len(rows)), default=None):
            raise incomplete(self.sheet, *first)


def ragged(sheet: Sheet, row: int, width: int) -> InputError:
    return sheet.fault(row, f"the row is ragged: it has more cells than the header's {width}")


def incomplete(sheet: Sheet, row: int, role: str) -> InputError:
    return sheet.fault(row, f"the row is incomplete: it has nothing under {role!r}")
