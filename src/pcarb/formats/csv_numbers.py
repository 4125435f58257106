"""A column of numbers, with either decimal mark."""

import re
from collections.abc import Sequence

from pcarb.formats.text import at_line


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group} '\u00a0\u202f]\d{{3}})+"
    number = rf"(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[+-]?\d+)?"
    return re.compile(rf"[+-]?(?:{number}|inf|infinity|nan)", re.IGNORECASE | re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
# Only a locale with the decimal comma saves with semicolons.
_USUAL_MARK = {",": ".", "\t": ".", ";": ","}


def parse_numbers(cells: Sequence[tuple[int, str]], delimiter: str) -> list[float]:
    """The column as a whole decides whether 1,234 and 1.234 are fractions; else it is an error."""
    possible = set(_PATTERNS)
    for line, cell in cells:
        marks = {mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)}
        if not marks:
            raise at_line(line, f"{cell[:40]!r} is not a number")
        possible &= marks
        if not possible:
            raise at_line(line, f"{cell!r} has another decimal mark than the numbers above it")
    mark = min(possible) if len(possible) == 1 else _USUAL_MARK[delimiter]
    other = "," if mark == "." else "."
    for line, cell in cells if len(possible) > 1 else ():
        if other in cell:
            whole, fraction = cell.replace(other, ""), cell.replace(other, mark)
            raise at_line(line, f"{cell!r} is ambiguous: write {whole} or {fraction}")
    plain = str.maketrans(mark, ".", other + " '\u00a0\u202f")
    return [float(cell.translate(plain)) for _, cell in cells]
