"""Excel workbooks as sheets, and which sheet holds what."""

import io
import re
import warnings
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from pcarb.formats.cell_text import unescaped
from pcarb.formats.read_options import ReadOptions
from pcarb.formats.tables.columns.header import ARC_ROLES, PRECEDENCE_ROLES, find_header
from pcarb.formats.tables.columns.layout import CostMatrix, layout_of
from pcarb.formats.tables.contents.precedences import is_list_of_pairs
from pcarb.formats.tables.sheet import Row, Sheet, UncalculatedFormula, cell_at
from pcarb.formats.text import errors_naming
from pcarb.problem.errors import InputError
from pcarb.problem.limits import MAX_WORKBOOK_BYTES
from pcarb.problem.names import VertexIndex

_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
_OF_ARCS = re.compile(r"\b(arcs?|edges?|links?|network|matrix)\b", re.IGNORECASE)
_OF_PRECEDENCES = re.compile(r"pr[eé]c[eé]d|^r$", re.IGNORECASE)
_STALE = re.compile(rb'fullCalcOnLoad="(1|true)"')
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_STRICT_NAMESPACES = {
    b"purl.oclc.org/ooxml/spreadsheetml/": b"schemas.openxmlformats.org/spreadsheetml/2006/",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
}
# openpyxl drops the first from shared text, even where it is no escape, so it is shown the second.
_DROPPED, _SHIELDED = "x005F_", "x005F\ufdd0_"
_CHUNK = 2**20


def parse_workbook(data: bytes) -> dict[str, Sheet]:
    """By title, those that are not empty."""
    import openpyxl

    archive, has_formulas = _unpacked(data)
    is_escaped = _is_escaped(zipfile.ZipFile(archive))
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            load = partial(openpyxl.load_workbook, archive, read_only=True, keep_links=False)
            values = load(data_only=True)
            formulas = load(data_only=False) if has_formulas else values
            sheets = {}
            stale = bool(_STALE.search(zipfile.ZipFile(archive).read("xl/workbook.xml")))
            for own, written in zip(values.worksheets, formulas.worksheets, strict=True):
                with errors_naming(f"sheet {own.title!r}"):
                    rows = _rows(own, written if has_formulas else None, stale)
                    rows = map(_unescaped_row, rows) if is_escaped else rows
                    sheets[own.title] = Sheet.of(_with_merged_cells(rows, own))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsing meets
        raise InputError(f"the workbook is damaged ({type(error).__name__}: {error})") from None
    if not any(sheet.rows for sheet in sheets.values()):
        raise InputError("the workbook is empty")
    return {title: sheet for title, sheet in sheets.items() if sheet.rows}


def sheet_of_arcs(sheets: dict[str, Sheet], options: ReadOptions) -> str:
    others = [title for title in sheets if not _OF_PRECEDENCES.search(title)] or list(sheets)
    fitting = [title for title in others if _holds_arcs(sheets[title], options)]
    titled = [title for title in fitting or others if _OF_ARCS.search(title)]
    return _only_one(titled or fitting or others[:1], "arcs")


def sheet_of_precedences(sheets: dict[str, Sheet], vertices: VertexIndex) -> str | None:
    def fits(sheet: Sheet) -> bool:
        if not find_header(sheet, PRECEDENCE_ROLES).missing:
            return bool(find_header(sheet, ARC_ROLES).missing)
        return is_list_of_pairs(sheet, vertices)

    titled = [title for title in sheets if _OF_PRECEDENCES.search(title)]
    chosen = titled or [title for title, sheet in sheets.items() if fits(sheet)]
    return _only_one(chosen, "precedences") if chosen else None


def _holds_arcs(sheet: Sheet, options: ReadOptions) -> bool:
    with suppress(InputError):
        layout = layout_of(sheet, options)
        return isinstance(layout, CostMatrix) or not layout.missing
    return False


def _only_one(titles: list[str], content: str) -> str:
    if len(titles) > 1:
        raise InputError(
            f"both the sheets {titles[0]!r} and {titles[1]!r} could hold the {content}; "
            f"call only one of them {content}"
        )
    return titles[0]


def _rows(values: Any, formulas: Any, stale: bool) -> Iterator[Row]:
    """A `stale` workbook asks to be calculated when it is opened, and may have 0 until then."""
    # Some programs state a wrong size, beyond which nothing would be read.
    for sheet in (values, formulas or values):
        sheet.reset_dimensions()
    written = formulas.iter_rows() if formulas else iter(())
    for number, cells in enumerate(values.iter_rows(), start=1):
        found = [cell.value for cell in cells]
        for column, source in enumerate(next(written, ())):
            cell = cells[column]
            if (
                source.data_type == "f"
                and cell.data_type == "n"
                and (cell.value is None or (stale and cell.value == 0))
            ):
                found[column] = UncalculatedFormula(source.coordinate)
        yield number, found


def _is_escaped(archive: zipfile.ZipFile) -> bool:
    """openpyxl, and so pandas, writes text into the cells as it is. Excel keeps it apart."""

    def has(part: str, text: bytes) -> bool:
        return part in archive.namelist() and text in archive.read(part)

    return not has("docProps/core.xml", b"creator>openpyxl<") or has("xl/sharedStrings.xml", b"<si")


def _unescaped_row(row: Row) -> Row:
    def plain(cell: Any) -> Any:
        may_have = isinstance(cell, str) and "x" in cell and "_" in cell
        return unescaped(cell.replace(_SHIELDED, _DROPPED)) if may_have else cell

    return row[0], list(map(plain, row[1]))


def _with_merged_cells(rows: Iterator[Row], sheet: Any) -> Iterator[Row]:
    """A cell that is merged with those below it stands in each of their rows, as in pandas."""
    from openpyxl.utils import column_index_from_string

    starting = defaultdict(list)
    with sheet._get_source() as source:  # a sheet that is only read does not list them
        for letters, first, last in _MERGED_DOWN.findall(source.read()):
            starting[int(first)].append((column_index_from_string(letters.decode()) - 1, int(last)))
    merged: dict[int, tuple[Any, int]] = {}
    for number, cells in rows:
        is_filled = any(cell is not None for cell in cells)
        for column, (value, last) in merged.items():
            if is_filled and number <= last:
                cells += [None] * (column + 1 - len(cells))
                cells[column] = value
        for column, last in starting.get(number, ()):
            merged[column] = cell_at(cells, column), last
        yield number, cells


def _unpacked(data: bytes) -> tuple[io.BytesIO, bool]:
    """The archive without its compression, so that no later reading can pass the limit."""
    plain, has_formulas = io.BytesIO(), False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(plain, "w") as unpacked:
            members = [m for m in packed.infolist() if m.filename.endswith((".xml", ".rels"))]
            _require_workbook(packed.namelist(), members)
            for member in members:
                content = bytearray()
                with packed.open(member) as stream:
                    while chunk := stream.read(_CHUNK):
                        content += chunk
                if b"<!ENTITY" in content:
                    raise InputError(
                        "the workbook defines XML entities, which could fill any memory"
                    )
                has_formulas |= "sheet" in member.filename and bool(_FORMULA.search(content))
                for strict, usual in _STRICT_NAMESPACES.items():
                    content = content.replace(strict, usual)
                if "sharedStrings" in member.filename:
                    content = content.replace(_DROPPED.encode(), _SHIELDED.encode())
                unpacked.writestr(member.filename, content)
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise InputError(f"the workbook or archive is truncated or damaged ({error})") from None
    return plain, has_formulas


def _require_workbook(names: list[str], members: list[zipfile.ZipInfo]) -> None:
    if "xl/workbook.bin" in names or "mimetype" in names:
        raise InputError("pcarb does not read .ods or .xlsb workbooks; save it as .xlsx or CSV")
    if not any(name.startswith("xl/") for name in names):
        raise InputError("this is a zip archive, not a workbook; unpack it first")
    if sum(member.file_size for member in members) > MAX_WORKBOOK_BYTES:
        raise InputError(
            f"the workbook unpacks to more than the limit of {MAX_WORKBOOK_BYTES >> 20} MiB; "
            "save the arcs as CSV or Parquet"
        )
    if {member.compress_type for member in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise InputError("the workbook is packed in a way that Excel does not use; save it again")
