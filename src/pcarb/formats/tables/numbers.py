"""A column of numbers, with either decimal mark."""

import re
from collections.abc import Sequence
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.json_document import as_float
from pcarb.formats.tables.cells import CodedColumn
from pcarb.formats.tables.sheet import Sheet, UncalculatedFormula

NO_NUMBER = {"", "-", "inf", "infinity", "∞", "na", "n/a", "nan", "null", "none"}
_PLAIN = re.compile(r"[0-9.eE+-]*")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '\u00a0\u202f]\d{{3}})+"
    number = rf"(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{number}|inf|infinity|nan)", re.IGNORECASE | re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())
    return isinstance(cell, Real) and not isinstance(cell, bool)


def parse_numbers(sheet: Sheet, cells: Sequence[tuple[int, Any]]) -> list[float]:
    """Of cells with their rows' numbers."""
    return numbers_in(CodedColumn.of(sheet, [r for r, _ in cells], (c for _, c in cells))).tolist()


def numbers_in(column: CodedColumn) -> NDArray[np.float64]:
    """The column as a whole decides whether 1,234 and 1.234 are fractions; else it is an error."""
    if (numbers := _plain_numbers(column)) is not None:
        return numbers
    values, delimiter = column.values, column.sheet.delimiter
    texts, possible = [], set(_PATTERNS)
    for code in column.in_order():
        if isinstance(cell := values[code], UncalculatedFormula):
            raise column.fault(code, cell)
        if not is_number(cell):
            raise column.fault(code, f"{str(cell)[:40]!r} is not a number")
        if isinstance(cell, str):
            texts.append((code, cell))
            possible &= {mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)}
            if not possible:
                cause = f"{cell!r} has another decimal mark than the numbers above it"
                raise column.fault(code, cause)
    # Only a locale with the decimal comma saves with semicolons.
    mark = min(possible) if len(possible) == 1 else "," if delimiter == ";" else "."
    other = "," if mark == "." else "."
    for code, cell in texts:
        if len(possible) > 1 and other in cell:
            whole, fraction = cell.replace(other, ""), cell.replace(other, mark)
            raise column.fault(code, f"{cell!r} is ambiguous: write {whole} or {fraction}")
    plain = str.maketrans(mark, ".", other + " '\u00a0\u202f")
    parsed = [float(v.translate(plain)) if isinstance(v, str) else as_float(v) for v in values]
    return np.array(parsed)[column.codes]


def _plain_numbers(column: CodedColumn) -> NDArray[np.float64] | None:
    """The usual case, which is many times quicker."""
    with suppress(TypeError, ValueError):
        joined = "".join(column.values)
        if _PLAIN.fullmatch(joined) and (column.sheet.delimiter != ";" or "." not in joined):
            return np.array(list(map(float, column.values)))[column.codes]
    return None


def numbers_or_nan(column: CodedColumn) -> NDArray[np.float64]:
    """With NaN where a cell says that there is none."""
    if (plain := _plain_numbers(column)) is not None:
        return plain
    known = ~column.each(lambda cell: str(cell).lower() in NO_NUMBER, bool)
    numbers = np.full(len(known), np.nan)
    numbers[known] = numbers_in(column.take(known))
    return numbers
