"""Rows as an Excel workbook, in which text stays text. What it cannot hold gets a warning."""

import datetime
import io
import math
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from pcarb.formats.cell_text import escaped
from pcarb.formats.text import number_text
from pcarb.problem.errors import InputError, warn

_MOST_ROWS, _MOST_COLUMNS, _MOST_DIGITS, _WIDEST = 1_048_576, 16_384, 15, 80
# In units of UTF-16, as Excel counts.
_LONGEST_TEXT = 32_767
# Excel takes 1900 for a leap year, and its last moment could round up to the year 10000.
_DAYS = range(datetime.date(1900, 3, 1).toordinal(), datetime.date.max.toordinal())

Rows = list[Sequence[Any]]


def format_workbook(sheets: Mapping[str, Iterable[Sequence[Any]]], cuts: bool = False) -> bytes:
    """Each sheet's first row is its header. Too long a text is refused, unless it `cuts` that."""
    from openpyxl import Workbook

    tables = {title: _fitted(title, list(rows), cuts) for title, rows in sheets.items()}
    book, data = Workbook(write_only=True), io.BytesIO()
    book.properties.creator = "pcarb"
    try:
        for title, rows in tables.items():
            _fill(book.create_sheet(title), rows)
        book.save(data)
    except OSError as error:
        for sheet in book.worksheets:
            _abandon(sheet)
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"{cause} in {tempfile.tempdir or 'the temporary folder'}") from None
    return data.getvalue()


def _fitted(title: str, rows: Rows, cuts: bool) -> Rows:
    if len(rows) > _MOST_ROWS or len(rows[0]) > _MOST_COLUMNS:
        shape = f"{len(rows) - 1:,} rows and {len(rows[0]):,} columns"
        raise InputError(f"the sheet {title!r} cannot hold {shape}; use CSV")
    fitted = [list(map(_storable, row)) for row in rows]
    for column, name in enumerate(rows[0]):
        if long := [row for row in fitted if _is_too_long(row[column])]:
            fault = f"the column {str(name)[:40]!r} of the sheet {title!r} has text above Excel's "
            fault += f"{_LONGEST_TEXT:,} characters in {len(long)} of its cells"
            if not cuts:
                raise InputError(f"{fault}; use CSV or JSON")
            warn(f"{fault}, which is cut there; a .csv file keeps it whole")
            for row in long:
                kept = row[column].encode("utf-16-le", "surrogatepass")[: 2 * _LONGEST_TEXT - 2]
                row[column] = kept.decode("utf-16-le", "ignore") + "…"
    return list(fitted)


def _storable(value: Any) -> Any:
    """A value that Excel would round, or has no type for, becomes its text."""
    is_exact = isinstance(value, float) and math.isfinite(value)
    is_exact |= isinstance(value, int) and abs(value) < 10**_MOST_DIGITS
    if isinstance(value, datetime.date) and value.toordinal() in _DAYS:
        is_exact = not (getattr(value, "tzinfo", None) or getattr(value, "microsecond", 0) % 1000)
    return value if value is None or is_exact else str(value)


def _is_too_long(value: Any) -> bool:
    may_be = isinstance(value, str) and 2 * len(value) > _LONGEST_TEXT
    return may_be and len(value.encode("utf-16-le", "surrogatepass")) > 2 * _LONGEST_TEXT


def _fill(sheet: Any, rows: Rows) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(*rows[:200], strict=True), start=1):
        width = max(len(f"{own:.10g}" if isinstance(own, float) else str(own)) for own in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(width + 3, _WIDEST)
    titles = [_cell(sheet, str(title)) for title in rows[0]]
    for cell in titles:
        cell.font = Font(bold=True)
    sheet.append(titles)
    for row in rows[1:]:
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: Any) -> Any:
    """openpyxl's own setter would cut escaped text, take =1+1 for a formula, and round a float."""
    from openpyxl.cell import WriteOnlyCell

    if not isinstance(value, str | float):
        return value
    cell: Any = WriteOnlyCell(sheet)
    if isinstance(value, float):
        cell._value, cell.data_type = number_text(value), "n"
    else:
        cell._value, cell.data_type = escaped(value), "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True
    return cell


def _abandon(sheet: Any) -> None:
    """Left to the garbage collector, a sheet that was being written prints a traceback."""
    writer = sheet._writer
    for stream in filter(None, (sheet._rows, writer and writer.xf)):
        with suppress(Exception):
            stream.close()
    if writer:
        with suppress(OSError):
            writer.cleanup()
