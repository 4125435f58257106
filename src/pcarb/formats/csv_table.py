"""Named columns from a table as a spreadsheet saves it."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pcarb.formats.text import at_line

_DELIMITERS = ",;\t"
_HEADER_WITHIN_ROWS = 50
_UNIT = re.compile(r"\(.*\)|\[.*\]")


@dataclass(frozen=True)
class Table:
    """Each row is its line number and its cells, in the order of the columns asked for."""

    delimiter: str
    rows: list[tuple[int, list[str]]]


def parse_table(
    text: str, required: Mapping[str, Sequence[str]], optional: Sequence[str] = ()
) -> Table:
    """`required` maps each column's own name to the other names that it may have."""
    delimiter, header_line, header = _find_header(text, required)
    columns = []
    for name, aliases in {**required, **dict.fromkeys(optional, ())}.items():
        found = _columns(header, [name]) or _columns(header, aliases)
        if len(found) > 1:
            both = " and ".join(repr(header[index]) for index in found[:2])
            raise at_line(header_line, f"both {both} could be the column {name!r}; rename one")
        columns.append(found[0] if found else None)
    width = max(index for index, cell in enumerate(header) if cell) + 1
    rows = []
    for line, cells in _rows(text, delimiter, strict=True):
        if line <= header_line or not any(cells):
            continue
        if any(cells[width:]):
            raise at_line(line, f"the row is ragged: it has more cells than the header's {width}")
        cells += [""] * (width - len(cells))
        chosen = ["" if column is None else cells[column] for column in columns]
        for name, cell in zip(required, chosen, strict=False):
            if not cell:
                raise at_line(line, f"the row is incomplete: it has nothing under {name!r}")
        rows.append((line, chosen))
    return Table(delimiter, rows)


def _find_header(text: str, required: Mapping[str, Sequence[str]]) -> tuple[str, int, list[str]]:
    candidates = []
    for delimiter in _DELIMITERS:
        filled = (row for row in _rows(text, delimiter, strict=False) if any(row[1]))
        for _, (line, cells) in zip(range(_HEADER_WITHIN_ROWS), filled, strict=False):
            missing = [n for n, aliases in required.items() if not _columns(cells, [n, *aliases])]
            candidates.append((len(missing), line, delimiter, cells, missing))
    _, line, delimiter, cells, missing = min(candidates)
    if missing:
        names = ", ".join(required[missing[0]])
        raise at_line(
            line,
            f"expected a header with the columns {', '.join(required)}; "
            f"there is no {missing[0]!r} (also known as {names})",
        )
    return delimiter, line, cells


def _columns(header: Sequence[str], names: Sequence[str]) -> list[int]:
    def plain(cell: str) -> str:
        word = re.sub(r"[\W_]", "", _UNIT.sub("", cell[:100]).lower())
        return re.sub(r"(?<=.)(node|vertex|id|name)$", "", word)

    return [index for index, cell in enumerate(header) if plain(cell) in names]


def _rows(text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    # Skipping spaces after a delimiter lets a quoted cell follow them.
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    line = 1
    try:
        for cells in reader:
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise at_line(line, f"the row is truncated or badly quoted ({error})") from None
