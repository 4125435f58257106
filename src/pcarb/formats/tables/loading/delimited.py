"""Tables as text, read and written: CSV as spreadsheets and R save it, and edge lists."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from pcarb.formats.tables.columns.header import Header, Role, find_header
from pcarb.formats.tables.loading.long_tables import encoded_rows
from pcarb.formats.tables.loading.row_names import with_row_names
from pcarb.formats.tables.numbers import is_number
from pcarb.formats.tables.sheet import HEADER_WITHIN_ROWS, Row, Sheet
from pcarb.formats.text import at_line
from pcarb.problem.errors import InputError, held_warnings

# A space comes last, since names may have spaces, and a comma after the marks that it can hide in.
_DELIMITERS = "\t;, "
# A spreadsheet would run such text as a formula. It is written with one more apostrophe.
_FORMULA = re.compile("'*[=+\\-@\t\r\uff1d\uff0b\uff0d\uff20]")
# Below this many characters, Python's reader is done before polars has loaded.
_LONG, _TOP_LINES = 2**20, 500
_TOP = re.compile(rf"(?:.*\n){{{_TOP_LINES}}}(?=\s*\S)")
_COMMENT_MARKS = ("#", "%")
_COMMENT_AFTER_A_NUMBER = re.compile(r"(?<=\d)[ \t]+#[^\t\n]*$", re.MULTILINE)


def parse_any_length(text: str, roles: Mapping[str, Role], is_list: bool = False) -> Sheet:
    """As `parse_delimited`, but a long table's sheet has most of its rows as its `rest`."""
    if len(text) >= _LONG and (top := _TOP.match(text)) and top[0].count('"') % 2 == 0:
        with held_warnings("", given=False) as doubts, suppress(InputError):
            sheet = parse_delimited(top[0], roles, is_list)
            delimiter, is_plain = str(sheet.delimiter), not (doubts or sheet.remarks or is_list)
            width = max(len(cells) for _, cells in _rows(top[0], delimiter, strict=False))
            # Wider, the first rows could pass for a whole matrix.
            if is_plain and delimiter != " " and 2 * width + HEADER_WITHIN_ROWS < len(sheet.rows):
                lines = text[top.end() :], _TOP_LINES + 1
                if rest := encoded_rows(*lines, delimiter, width, _cleaned):
                    return replace(sheet, rest=rest)
    return parse_delimited(text, roles, is_list)


def parse_delimited(text: str, roles: Mapping[str, Role], is_list: bool = False) -> Sheet:
    """`roles` are the columns hoped for, which help to tell the delimiter.

    In an edge list, which `is_list` says it is, no name starts like a comment.
    """
    text = _COMMENT_AFTER_A_NUMBER.sub("", text) if is_list else text

    def misfit(delimiter: str) -> tuple[int, ...]:
        filled = (row for row in _rows(text, delimiter, strict=False) if any(row[1]))
        sample = Sheet.of(rows := list(islice(filled, HEADER_WITHIN_ROWS)))
        if not sample.rows:
            return (2,)
        header = find_header(sample, roles)
        # Words in a title or a name must not pass for a header.
        if not header.missing and (delimiter != " " or len(sample.rows[-1][1]) >= len(roles)):
            return 0, delimiter == " ", header.row
        widths = [len(cells) for _, cells in rows if not cells[0].startswith(_COMMENT_MARKS)]
        return 1, *(2 * sum(w >= least for w in widths) < len(widths) for least in (len(roles), 2))

    delimiter = min(_DELIMITERS, key=misfit)
    sheet = Sheet.of(_rows(text, delimiter, strict=True), delimiter=delimiter, row_word="line")
    if sheet.rows:
        sheet = _without_comments(sheet, find_header(sheet, roles), is_list)
    if not sheet.rows:
        raise at_line(1, "the table is empty")
    header, lines = find_header(sheet, roles), text.split("\n")

    def raw_cells(row: int) -> list[str]:
        return next(_rows(lines[row - 1].strip(" "), delimiter, strict=False), (row, []))[1]

    return sheet if header.missing else with_row_names(header, lines, raw_cells)


def _without_comments(sheet: Sheet, header: Header, is_list: bool) -> Sheet:
    """Elsewhere a name may start with # or %, so a row must also be unlike the table's others."""

    def is_comment(row: int, cells: list[str]) -> bool:
        if not cells[0].startswith(_COMMENT_MARKS) or (row == header.row and not header.missing):
            return False
        words = cells[0][1:2] in ("", " ") and not any(map(is_number, cells))
        short = len(cells) < len(header.roles) and cells[0] not in sheet.rows[0][1][1:]
        return is_list or words or short

    rows = [row for row in sheet.rows if not is_comment(*row)]
    count = len(sheet.rows) - len(rows)
    return replace(sheet, rows=rows, remarks=(f"comments skipped: {count}",) if count else ())


def format_rows(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    """Text stays text in a spreadsheet, and `parse_delimited` gives it back as it was."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    return text.getvalue()


def _rows(text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    lines: Iterable[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (re.sub(r"(^|\s)#.*", "", line).replace("\t", " ") for line in lines)
    # Skipping spaces after a delimiter lets a quoted cell follow them.
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line, guarded = 1, "'" in text
    try:
        for cells in reader:
            yield line, list(map(_unguarded, cells)) if guarded else cells
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise at_line(line, f"the row is truncated or badly quoted ({error})") from None


def _cleaned(cell: str) -> str:
    return _unguarded(cell.lstrip(" ")).strip()


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
