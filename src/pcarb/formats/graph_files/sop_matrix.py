"""The text of a TSPLIB file to its matrix."""

import math
import re
from bisect import bisect_right
from contextlib import suppress
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.text import at_line
from pcarb.problem.errors import InputError
from pcarb.problem.limits import MAX_COST, MAX_MATRIX_VERTICES, cost_fault, require_size

_HEADER_LINE = re.compile(r"([A-Za-z][\w ]*?)\s*:(.*)")
_SECTION = re.compile(r"([A-Z_]+_SECTION)\b\s*:?(.*)", re.IGNORECASE)
_KEYWORD = re.compile(r"^\s*(DIMENSION\s*:|TYPE\s*:|EDGE_WEIGHT_)", re.IGNORECASE | re.MULTILINE)
_MATRIX = "EDGE_WEIGHT_SECTION"
_READABLE = {
    "TYPE": ("SOP", "ATSP", "TSP"),
    "EDGE_WEIGHT_TYPE": ("EXPLICIT",),
    "EDGE_WEIGHT_FORMAT": ("FULL_MATRIX",),
}
# Other sections, such as coordinates to draw at, leave the network as it is.
_CHANGING_ARCS = ("FIXED_EDGES_SECTION", "EDGE_DATA_SECTION")
# In characters. On a shorter line, setting numpy's parser up takes longer than it saves.
_LONG_LINE = 200

Line = tuple[int, str]


def has_tsplib_header(text: str) -> bool:
    return bool(_KEYWORD.search(text))


def parse_matrix(text: str) -> NDArray[np.float64]:
    """The matrix of costs and -1s, with a zero diagonal."""
    dimension, kind, lines = _split_header(text)
    rows = [_numbers(content) for _, content in lines]
    size, has_size_entry = _find_size(dimension, lines, rows)
    if has_size_entry:
        rows[0] = rows[0][1:]
        lines[0] = (lines[0][0], "".join(lines[0][1].split(None, 1)[1:]))
        if not len(rows[0]) and len(rows) > 1:
            del rows[0], lines[0]
    widths = [len(row) for row in rows]
    _require_square(size, lines, widths)
    matrix = np.concatenate(rows).reshape(size, size)
    np.fill_diagonal(matrix, 0)
    # With no size given, a truncated file can have a square number of entries by chance.
    # Every vertex of an SOP follows the first, so the first column tells which it is.
    if not (dimension or has_size_entry or len(rows) == size or np.all(matrix[1:, 0] == -1)):
        raise at_line(
            lines[-1][0],
            f"{len(rows)} lines of up to {max(widths)} entries are no square matrix: the file is "
            f"truncated, or has wrapped rows and needs a first line with its size",
        )
    _require_costs(matrix, lines, widths, kind == "SOP")
    return matrix


def _split_header(text: str) -> tuple[int | None, str, list[Line]]:
    """The DIMENSION, the TYPE, and the lines of the matrix."""
    dimension, kind, section, ended = None, "SOP", _MATRIX, False
    lines: list[Line] = []
    for number, raw in enumerate(text.split("\n"), start=1):
        content = raw.strip()
        if not content or content.startswith("#"):
            continue
        if ended:
            raise at_line(number, "there is text after EOF")
        if content[-3:].upper() == "EOF" and not content[-4:-3].strip() and ":" not in content:
            content, ended = content[:-3].strip(), True
        if start := _SECTION.fullmatch(content):
            section, content = start[1].upper(), start[2].strip()
            if section in _CHANGING_ARCS:
                raise at_line(number, f"pcarb cannot honour a {section}; remove it to do without")
        elif entry := _HEADER_LINE.fullmatch(content):
            key, value = entry[1].upper(), entry[2].strip()
            if key == "DIMENSION":
                stated = _size(number, value)
                if dimension not in (None, stated):
                    raise at_line(number, f"DIMENSION is both {dimension} and {stated}")
                dimension = stated
            elif key in _READABLE and value.upper() not in _READABLE[key]:
                raise at_line(
                    number,
                    f"{key} is {value!r}; only {' or '.join(_READABLE[key])} can be read, so write "
                    "out the whole matrix of costs, or a table of arcs",
                )
            kind = value.upper() if key == "TYPE" else kind
            continue
        if content and section == _MATRIX:
            lines.append((number, content))
    if not lines:
        raise at_line(text.rstrip().count("\n") + 1, "the file ends before its matrix")
    return dimension, kind, lines


def _size(line: int, token: str) -> int:
    value = _number(token)
    if not value.is_integer():
        raise at_line(line, f"expected the number of vertices, found {token[:40]!r}")
    try:
        require_size(int(value), MAX_MATRIX_VERTICES)
    except InputError as error:
        raise at_line(line, error) from None
    return int(value)


def _number(token: str) -> float:
    try:
        return math.nan if "_" in token else float(token)
    except ValueError:
        return math.nan


def _numbers(content: str) -> NDArray[np.float64]:
    """A line's entries, with NaN for junk, which only the diagonal may hold."""
    if len(content) > _LONG_LINE:
        with suppress(ValueError):
            return np.loadtxt([content], comments=None, ndmin=1)
    return np.array([_number(token) for token in content.split()])


def _find_size(
    dimension: int | None, lines: list[Line], rows: list[NDArray[np.float64]]
) -> tuple[int, bool]:
    """The number of vertices, and whether the first entry states it."""
    total, first = sum(map(len, rows)), rows[0][0]
    side = math.isqrt(total)
    if len(rows[0]) == 1 and first != 0 and (total > 1 or dimension != 1):
        # One entry a line could also be a wrapped matrix that starts with junk.
        wrapped = len(rows) == total == side * side > 1 and first not in (side, dimension)
        if not wrapped:
            stated = _size(*lines[0])
            if dimension not in (None, stated):
                raise at_line(lines[0][0], f"the size is {stated}, but DIMENSION is {dimension}")
            return stated, True
    if total == first * first + 1 > 1 and dimension in (None, first):
        return _size(lines[0][0], str(first)), True
    if dimension:
        return dimension, False
    if side * side != total:
        side = int(np.bincount([len(row) for row in rows]).argmax())
    return _size(lines[0][0], str(side)), False


def _require_square(size: int, lines: list[Line], widths: list[int]) -> None:
    total = sum(widths)
    odd = [index for index, width in enumerate(widths) if width != size]
    evenly_wrapped = len(set(widths[:-1])) == 1 and widths[-1] <= widths[0]
    a_row_a_line = len(widths) == size or len(odd) <= len(widths) // 2
    if odd and not evenly_wrapped and a_row_a_line and (total != size**2 or len(widths) == size):
        raise at_line(
            lines[odd[0]][0],
            f"the matrix is ragged: this row has {widths[odd[0]]} entries, not {size}",
        )
    if total != size**2:
        cause = "the file is truncated" if total < size**2 else "there are too many entries"
        raise at_line(
            lines[-1][0],
            f"{cause}, or the size is wrong: "
            f"{size} vertices need {size**2} entries, and the matrix has {total}",
        )


def _require_costs(
    matrix: NDArray[np.float64], lines: list[Line], widths: list[int], is_sop: bool
) -> None:
    valid = ((matrix == -1) & is_sop) | ((matrix >= 0) & (matrix <= MAX_COST))
    if valid.all():
        return
    entry = int(valid.argmin())
    starts = [0, *accumulate(widths)]
    index = bisect_right(starts, entry) - 1
    number, content = lines[index]
    token = content.split()[entry - starts[index]]
    row, column = divmod(entry, len(matrix))
    fault = cost_fault(matrix[row, column])
    raise at_line(number, f"the cost {token[:40]!r} of the arc {row} -> {column} {fault}")
