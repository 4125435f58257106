"""A cell as the name of a vertex."""

import datetime
from collections.abc import Hashable
from typing import Any

from pcarb.formats.tables.sheet import Sheet, UncalculatedFormula
from pcarb.problem.errors import InputError
from pcarb.problem.names import as_text

_FAILED_FORMULAS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"}


def name_in(sheet: Sheet, cell: Any) -> Hashable:
    if sheet.delimiter is None and cell in _FAILED_FORMULAS:
        raise InputError(f"{cell} is a formula's error, and no name")
    if isinstance(cell, str):
        return cell
    if isinstance(cell, UncalculatedFormula):
        raise InputError(str(cell))
    if isinstance(cell, float) and abs(cell) >= 2**53:
        raise InputError(f"the name {cell!r} has lost digits as a float; store it as text")
    if sheet.keeps_types:
        return cell
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise InputError(f"the name {cell} has become a date or a time; store it as text")
    return as_text(cell)
