"""Rows as an Excel workbook, in which text stays text."""

import datetime
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pcarb.problem.errors import InputError

_MOST_ROWS, _MOST_DIGITS, _WIDEST = 1_048_576, 15, 80
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def format_workbook(sheets: Mapping[str, Iterable[Sequence[Any]]]) -> bytes:
    """Each sheet's first row is its header."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, data = Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        header, *body = rows
        if len(body) >= _MOST_ROWS:
            raise InputError(f"a sheet cannot hold {len(body):,} {title}; use CSV")
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(zip(header, *body[:200], strict=True), start=1):
            width = max(
                len(f"{cell:.10g}" if isinstance(cell, float) else str(cell)) for cell in column
            )
            sheet.column_dimensions[get_column_letter(number)].width = min(width + 3, _WIDEST)
        titles = [_cell(sheet, str(title)) for title in header]
        for cell in titles:
            cell.font = Font(bold=True)
        sheet.append(titles)
        for row in body:
            sheet.append([_cell(sheet, value) for value in row])
    book.save(data)
    return data.getvalue()


def _cell(sheet: Any, value: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    is_number = isinstance(value, float) and math.isfinite(value)
    is_number |= isinstance(value, int) and abs(value) < 10**_MOST_DIGITS
    is_date = isinstance(value, datetime.date) and not getattr(value, "tzinfo", None)
    if value is None or is_number or is_date:
        return value
    text = _NOT_IN_XML.sub(lambda match: ascii(match[0])[1:-1], str(value))
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"  # or =1+1 would be a formula, and #N/A an error
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True
    return cell
