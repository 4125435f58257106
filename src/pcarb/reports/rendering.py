"""A table as CSV, Markdown and LaTeX. Users' text stays text in each."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from pathlib import Path

from pcarb.formats.text import write_text
from pcarb.reports.table import Cell, Table

_LATEX = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]*-`'"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
# pdfLaTeX stops at most other characters; the macro shows their code in their place.
_BEYOND_LATIN = re.compile("[^\x20-\x7e\xc0-\xff]|[ÐÞðþ]")
_LATEX_CHARACTER = r'\providecommand{\pcarbchar}[1]{\ifdefined\Umathcode\symbol{"#1}\else[U+#1]\fi}'
_LATEX_ROWS_PER_PAGE = 50


def write_tables(tables: Sequence[Table], folder: Path) -> None:
    for table in tables:
        write_text(folder / f"{table.name}.csv", to_csv(table))
        write_text(folder / f"{table.name}.md", to_markdown(table))
        write_text(folder / f"{table.name}.tex", to_latex(table))


def to_csv(table: Table) -> str:
    """Plain numbers for machines. The marks become columns that name the winners."""
    contests = {c.contest: None for c in table.columns if c.may_win is not None}

    def winners(row: list[Cell], contest: str | None) -> str:
        cells = zip(table.columns, row, strict=True)
        return "; ".join(c.group for c, cell in cells if c.contest == contest and cell.best)

    header = [*(c.heading for c in table.columns), *(f"best {contest}" for contest in contests)]
    rows = [
        [*(cell.value for cell in row), *(winners(row, contest) for contest in contests)]
        for row in table.rows + table.summary
    ]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_csv_row, [header, *rows]))
    return text.getvalue()


def to_markdown(table: Table) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", " ".join(text.splitlines()))

    columns = [column for column in table.columns if column.printed]
    rows = [
        [escape(column.heading) for column in columns],
        ["--:" if numeric else ":--" for numeric in _numeric(table)],
        *_printed(table, table.rows + table.summary, escape, "**{}**"),
    ]
    return f"{escape(table.caption)}\n\n" + "".join(f"| {' | '.join(row)} |\n" for row in rows)


def to_latex(table: Table, rows: slice = slice(None)) -> str:
    """A tabular to \\input, which needs no package."""
    columns = [column for column in table.columns if column.printed]
    groups = [
        rf"\multicolumn{{{len(list(members))}}}{{c}}{{{_latex(group)}}}"
        for group, members in groupby(columns, key=lambda column: column.group)
    ]
    header = [groups] if any(column.group for column in columns) else []
    header.append([_latex(column.title) for column in columns])
    is_last = rows.stop is None or rows.stop >= len(table.rows)
    blocks = [header] + [
        _printed(table, block, _latex, r"\textbf{{{}}}")
        for block in (table.rows[rows], table.summary if is_last else [])
    ]
    body = "".join(
        "".join(" & ".join(row) + " \\\\\n" for row in block) + "\\hline\n"
        for block in blocks
        if block
    )
    sides = iter("r" if numeric else "l" for numeric in _numeric(table))
    alignment = "|".join(
        "".join(next(sides) for _ in members)
        for _, members in groupby(columns, key=lambda column: column.group)
    )
    return (
        f"% {_latex(table.caption)}\n{_LATEX_CHARACTER}%\n"
        f"\\begin{{tabular}}{{{alignment}}}\n\\hline\n{body}\\end{{tabular}}%\n"
    )


def latex_document(tables: Iterable[Table]) -> str:
    """All tables, each shrunk to the page and split over several if long."""
    pages = [
        f"{_latex(table.caption)}\\par\\medskip\n"
        f"\\fit{{%\n{to_latex(table, slice(first, first + _LATEX_ROWS_PER_PAGE))}}}\n"
        for table in tables
        for first in range(0, len(table.rows), _LATEX_ROWS_PER_PAGE)
    ]
    return (
        "\\documentclass{article}\n"
        "\\usepackage[a3paper,landscape,margin=15mm]{geometry}\n"
        "\\usepackage{graphicx}\n"
        "\\setlength{\\parindent}{0pt}\n"
        "\\newcommand{\\fit}[1]{\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}"
        "{!}{#1}}\n"
        "\\begin{document}\n" + "\\newpage\n".join(pages) + "\\end{document}\n"
    )


def _csv_row(row: Sequence[object]) -> list[object]:
    def plain(value: object) -> object:
        if isinstance(value, float):
            return f"{value:.12g}"
        # A spreadsheet would run such a cell as a formula.
        formula = isinstance(value, str) and value.startswith(tuple("=+-@\t\r"))
        return f"'{value}" if formula else value

    return [plain(value) for value in row]


def _latex(text: str) -> str:
    escaped = " ".join(text.split()).translate(str.maketrans(_LATEX))
    return _BEYOND_LATIN.sub(lambda match: f"\\pcarbchar{{{ord(match[0]):04X}}}", escaped)


def _numeric(table: Table) -> list[bool]:
    return [
        not any(isinstance(row[index].value, str) for row in table.rows)
        for index, column in enumerate(table.columns)
        if column.printed
    ]


def _printed(
    table: Table, rows: list[list[Cell]], escape: Callable[[str], str], marked: str
) -> list[list[str]]:
    def text(cell: Cell) -> str:
        if cell.note is not None or cell.value is None or isinstance(cell.value, str):
            return escape(cell.note or cell.value or "")
        number = f"{cell.value:.10g}" if cell.digits is None else f"{cell.value:.{cell.digits}f}"
        return marked.format(number) if cell.best else number

    return [
        [text(cell) for column, cell in zip(table.columns, row, strict=True) if column.printed]
        for row in rows
    ]
