"""A table's rows in LaTeX. Users' text stays text, but for the names that they give in LaTeX."""

import re
from itertools import groupby
from typing import NamedTuple

from pcarb.problem.solution import RELAXATIONS
from pcarb.reports.markup.table import Cell, Column, Table
from pcarb.reports.markup.wide_tables import WIDEST_TEXT, text_width, title_lines
from pcarb.reports.options import ReportOptions

_ESCAPES = str.maketrans(
    {
        **{character: f"\\{character}" for character in "#$%&_{}"},
        **{character: f"{{{character}}}" for character in "[]*-`'"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "±": r"$\pm$",
    }
)
# pdfLaTeX stops at most other characters; the macro shows their code in their place.
_BEYOND_LATIN = re.compile("[^\x20-\x7e\xc0-\xff]|[ÐÞðþ]")
CHARACTER_MACRO = r'\providecommand{\pcarbchar}[1]{\ifdefined\Umathcode\symbol{"#1}\else[U+#1]\fi}'
_LONGEST_WORD = 18
_OF_MODELS = ("Model", "Baseline", "Bound by", "Tree by")


class LatexRows(NamedTuple):
    """All that a `tabular` or a `longtable` needs. The head and the foot have their rules."""

    alignment: str
    head: str
    body: str
    foot: str


def latex_rows(table: Table, options: ReportOptions) -> LatexRows:
    columns, bar = table.columns, "" if options.booktabs else "|"
    indices = range(len(columns))
    wrapped = [not table.is_numeric(k) and text_width(table, k) > WIDEST_TEXT for k in indices]
    sides = [
        f"p{{{WIDEST_TEXT / 2:g}em}}" if wrapped[k] else "r" if table.is_numeric(k) else "l"
        for k in indices
    ]
    groups = [list(members) for _, members in groupby(indices, lambda k: columns[k].group)]
    spanning = [
        rf"\multicolumn{{{len(members)}}}{{c{'' if members is groups[-1] else bar}}}"
        f"{{{_model(columns[members[0]].group, options)}}}"
        for members in groups
    ]
    titles = [_title(title_lines(table, k), "r" if sides[k] == "r" else "l") for k in indices]
    header = _lines([titles])
    if any(column.group for column in columns):
        named = [own for own in groups if columns[own[0]].group and options.booktabs]
        rules = "".join(f"\\cmidrule(lr){{{own[0] + 1}-{own[-1] + 1}}}" for own in named)
        header = _lines([spanning]) + rules + header
    rows, summary = (
        _lines([[_cell(row[k], columns[k], wrapped[k], options) for k in indices] for row in own])
        for own in (table.rows, table.summary)
    )
    top, middle, bottom = (
        f"\\{own}rule\n" if options.booktabs else "\\hline\n" for own in ("top", "mid", "bottom")
    )
    alignment = bar.join("".join(sides[k] for k in members) for members in groups)
    body = middle.join(filter(None, [rows, summary]))
    return LatexRows(alignment, top + header + middle, body, bottom)


def _lines(rows: list[list[str]]) -> str:
    return "".join(" & ".join(row) + " \\tabularnewline\n" for row in rows)


def _title(lines: list[str], side: str) -> str:
    text = "\\\\".join(map(escape, lines))
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}" if lines[1:] else text


def _model(text: str, options: ReportOptions) -> str:
    """Its name in LaTeX if it has one. A group's heading has the level after the name."""
    name, _, level = text.rpartition(" ")
    for model, after in ((text, ""), *([(name, " " + level)] if level in RELAXATIONS else [])):
        latex, rest = options.in_latex(model)
        if latex:
            return f"{{{latex}}}{escape(rest)}{after}"
    return escape(text)


def _cell(cell: Cell, column: Column, wrapped: bool, options: ReportOptions) -> str:
    if column.title in _OF_MODELS and (name := _model(cell.text, options)) != escape(cell.text):
        return name
    if wrapped:
        words = (
            r"\allowbreak{}".join(map(escape, word)) if len(word) > _LONGEST_WORD else escape(word)
            for word in cell.text.split()
        )
        return rf"\raggedright {' '.join(words)}"
    return rf"\textbf{{{escape(cell.text)}}}" if cell.best else escape(cell.text)


def escape(text: str) -> str:
    escaped = " ".join(text.split()).translate(_ESCAPES)
    return _BEYOND_LATIN.sub(lambda match: f"\\pcarbchar{{{ord(match[0]):04X}}}", escaped)
