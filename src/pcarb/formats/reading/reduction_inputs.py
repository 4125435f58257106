"""Formulas in DIMACS CNF, and lists of points."""

import math
import re
from dataclasses import replace

from pcarb.formats.tables.columns.header import Role, find_header
from pcarb.formats.tables.loading.delimited import parse_delimited
from pcarb.formats.tables.numbers import parse_numbers
from pcarb.formats.tables.sheet import Sheet
from pcarb.formats.text import PathLike, at_line, errors_naming, read_text

_WHOLE = re.compile(r"-?[0-9]{1,9}")
_AXES = {"x": Role(("east",)), "y": Role(("north",))}
_X_HEADING = re.compile(r"\b(x|east)\b", re.IGNORECASE)


def read_cnf(path: PathLike) -> list[list[int]]:
    """The clauses of a DIMACS file: variables count from 1, and a minus negates."""
    header: list[int] = []
    clauses: list[list[int]] = [[]]
    with errors_naming(path):
        for line, content in enumerate(read_text(path).rstrip().split("\n"), start=1):
            tokens = content.split()
            if not tokens or tokens[0][0] in "cC":
                continue
            if tokens[0] == "%":  # how SATLIB ends its files
                break
            if not header:
                form = [token.lower() for token in tokens[:2]] == ["p", "cnf"] and len(tokens) == 4
                if not form or not all(map(_WHOLE.fullmatch, tokens[2:])):
                    raise at_line(line, "expected the header 'p cnf VARIABLES CLAUSES'")
                header = [int(token) for token in tokens[2:]]
                continue
            for token in tokens:
                if not _WHOLE.fullmatch(token) or abs(int(token)) > header[0]:
                    raise at_line(line, f"{token[:40]!r} is no literal of {header[0]} variables")
                if int(token):
                    clauses[-1].append(int(token))
                else:
                    clauses.append([])
        if not header:
            raise at_line(line, "the file ends before the header 'p cnf VARIABLES CLAUSES'")
        if clauses.pop():
            raise at_line(line, "the file is truncated: its last clause does not end in 0")
        if len(clauses) != header[1]:
            raise at_line(
                line, f"the header says {header[1]} clauses, but there are {len(clauses)}"
            )
    return clauses


def read_points(path: PathLike) -> list[tuple[float, float]]:
    """A table with the columns x and y, or just two numbers on each line."""
    with errors_naming(path):
        text = read_text(path)
        table = _headed_table(text) if _X_HEADING.search(text) else _bare_table(text)
        cells = [(line, cell) for line, row in table.rows for cell in row]
        if not cells:
            raise at_line(1, "there are no points")
        values = parse_numbers(table, cells)
        for (line, cell), value in zip(cells, values, strict=True):
            if not 0 <= value < math.inf:
                raise at_line(line, f"the coordinate {cell!r} is negative or not finite")
    return list(zip(values[::2], values[1::2], strict=True))


def _headed_table(text: str) -> Sheet:
    header = find_header(parse_delimited(text, _AXES), _AXES)
    x, y = header.columns()
    rows = [(line, [cells[x], cells[y]]) for line, cells in header.body({"x": x, "y": y})]
    return replace(header.sheet, rows=rows)


def _bare_table(text: str) -> Sheet:
    delimiter = next((mark for mark in ";\t," if mark in text), None)
    rows = []
    for line, content in enumerate(text.split("\n"), start=1):
        row = [cell.strip() for cell in content.split(delimiter) if cell.strip()]
        if len(row) not in (0, 2):
            raise at_line(line, f"expected x and y, found {content.strip()[:40]!r}")
        rows.append((line, row))
    return Sheet(rows, delimiter, "line")
