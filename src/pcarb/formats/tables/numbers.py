"""A column of numbers, with either decimal mark."""

import re
from collections.abc import Sequence
from numbers import Real
from typing import Any

from pcarb.formats.json_document import as_float
from pcarb.formats.tables.sheet import Sheet, UncalculatedFormula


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
    """The column as a whole decides whether 1,234 and 1.234 are fractions; else it is an error."""
    first_row = {(type(cell), cell): row for row, cell in reversed(cells)}
    texts, possible = [], set(_PATTERNS)
    for (_, cell), row in sorted(first_row.items(), key=lambda item: item[1]):
        if isinstance(cell, UncalculatedFormula):
            raise sheet.fault(row, cell)
        if not is_number(cell):
            raise sheet.fault(row, f"{str(cell)[:40]!r} is not a number")
        if isinstance(cell, str):
            texts.append((row, cell))
            possible &= {mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)}
            if not possible:
                raise sheet.fault(
                    row, f"{cell!r} has another decimal mark than the numbers above it"
                )
    # Only a locale with the decimal comma saves with semicolons.
    mark = min(possible) if len(possible) == 1 else "," if sheet.delimiter == ";" else "."
    other = "," if mark == "." else "."
    for row, cell in texts:
        if len(possible) > 1 and other in cell:
            whole, fraction = cell.replace(other, ""), cell.replace(other, mark)
            raise sheet.fault(row, f"{cell!r} is ambiguous: write {whole} or {fraction}")
    plain = str.maketrans(mark, ".", other + " '\u00a0\u202f")
    values = {cell: float(cell.translate(plain)) for _, cell in texts}
    return [values[cell] if isinstance(cell, str) else as_float(cell) for _, cell in cells]
