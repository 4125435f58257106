"""Tables as LaTeX tabulars that fit an A4 page, and a document of many. Users' text stays text."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from pcarb.reports.markup.table import Cell, Table
from pcarb.reports.markup.wide_tables import (
    DIGITS_PER_INCH,
    PAGE_WIDTH,
    WIDEST_TEXT,
    split_table,
    text_width,
    title_lines,
)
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
_CHARACTER_MACRO = r'\providecommand{\pcarbchar}[1]{\ifdefined\Umathcode\symbol{"#1}\else[U+#1]\fi}'
_LINES_PER_PAGE, _LINES_IN_A_PAPER, _WIDTH_IN_A_PAPER = 64, 36, 6.0
# In a paper, smaller type is better than a last column in a table of its own.
_LEEWAY = 1.2
# Widths are estimated, so very wide letters can make a table need a little shrinking.
_SHRINK = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}"
_LONGEST_WORD = 18
_BETWEEN = "\\par\\bigskip\n"


def tabulars(table: Table, options: ReportOptions) -> list[str]:
    """Each fits a page, and can be \\input by itself. Only booktabs needs a package."""
    inches = options.table_width or (_WIDTH_IN_A_PAPER if options.booktabs else None)
    width = inches * DIGITS_PER_INCH if inches else PAGE_WIDTH
    parts = split_table(table, width)
    if options.booktabs and len(parts) > 1:
        roomier = split_table(table, width * _LEEWAY)
        parts = roomier if len(roomier) == 1 else parts
    lines = _LINES_IN_A_PAPER if options.booktabs else _LINES_PER_PAGE
    return [_tabular(page, options.booktabs) for part in parts for page in _pages(part, lines)]


def to_latex(table: Table, made: list[str], options: ReportOptions, first: int = 1) -> str:
    """`first` is the number of the first of these parts."""
    caption = _escape(options.captions.get(table.name, table.caption))
    if not options.booktabs:
        return f"% {caption}\n{_BETWEEN.join(made)}"
    floats, label = [], "tab:" + re.sub("[^A-Za-z0-9.-]", "-", table.name)
    for number, tabular in enumerate(made, start=first):
        text = caption if number == 1 else f"Table~\\ref{{{label}}}, continued."
        floats.append(
            f"\\begin{{table}}[htbp]\n\\centering\n{_CHARACTER_MACRO}\n\\caption{{{text}}}\n"
            f"\\label{{{label}{f'-{number}' * (number > 1)}}}\n\\smallskip\n"
            f"{_SHRINK}{{%\n{tabular}}}\n\\end{{table}}\n"
        )
    return "% Needs the packages booktabs and graphicx.\n" + "".join(floats)


def latex_document(tables: Iterable[tuple[Table, list[str]]], booktabs: bool) -> str:
    sections = (
        f"\\filbreak\\subsection*{{{_escape(table.name)}}}\n"
        f"{{\\small {_escape(table.caption)}\\par}}\\nopagebreak\\medskip\n"
        + _BETWEEN.join(f"\\fit{{%\n{tabular}}}\n" for tabular in made)
        + "\\par\n"
        for table, made in tables
    )
    return (
        "\\documentclass[a4paper]{article}\n"
        "\\usepackage[margin=15mm,includefoot]{geometry}\n"
        f"\\usepackage{{graphicx{',booktabs' * booktabs}}}\n"
        "\\setlength{\\parindent}{0pt}\\raggedbottom\\sloppy\n"
        f"\\newcommand{{\\fit}}[1]{{{_SHRINK}{{#1}}}}\n"
        f"\\begin{{document}}\n{''.join(sections)}\\end{{document}}\n"
    )


def _pages(table: Table, most_lines: int) -> Iterator[Table]:
    first = lines = 0
    for number, row in enumerate(table.rows):
        longest = max(len(cell.text) for cell in row)
        height = math.ceil(1.2 * longest / WIDEST_TEXT) if longest > WIDEST_TEXT else 1
        if lines and lines + height > most_lines:
            yield replace(table, rows=table.rows[first:number], summary=[])
            first, lines = number, 0
        lines += height
    yield replace(table, rows=table.rows[first:])


def _tabular(table: Table, booktabs: bool) -> str:
    bar = "" if booktabs else "|"
    indices = range(len(table.columns))
    wrapped = [not table.is_numeric(k) and text_width(table, k) > WIDEST_TEXT for k in indices]
    sides = [
        f"p{{{WIDEST_TEXT / 2:g}em}}" if wrapped[k] else "r" if table.is_numeric(k) else "l"
        for k in indices
    ]
    groups = [list(members) for _, members in groupby(indices, lambda k: table.columns[k].group)]
    spanning = [
        rf"\multicolumn{{{len(members)}}}{{c{'' if members is groups[-1] else bar}}}"
        f"{{{_escape(table.columns[members[0]].group)}}}"
        for members in groups
    ]
    titles = [_title(title_lines(table, k), "r" if sides[k] == "r" else "l") for k in indices]
    header = _lines([titles])
    if any(column.group for column in table.columns):
        named = [own for own in groups if table.columns[own[0]].group and booktabs]
        rules = "".join(f"\\cmidrule(lr){{{own[0] + 1}-{own[-1] + 1}}}" for own in named)
        header = _lines([spanning]) + rules + header
    rows = [[list(map(_cell, row, wrapped)) for row in own] for own in (table.rows, table.summary)]
    top, middle, bottom = (
        f"\\{own}rule\n" if booktabs else "\\hline\n" for own in ("top", "mid", "bottom")
    )
    body = top + middle.join([header, *map(_lines, filter(None, rows))]) + bottom
    alignment = bar.join("".join(sides[k] for k in members) for members in groups)
    return (
        f"{_CHARACTER_MACRO}%\n{{\\footnotesize\\setlength{{\\tabcolsep}}{{3pt}}%\n"
        f"\\begin{{tabular}}{{{alignment}}}\n{body}\\end{{tabular}}}}%\n"
    )


def _lines(rows: list[list[str]]) -> str:
    return "".join(" & ".join(row) + " \\tabularnewline\n" for row in rows)


def _title(lines: list[str], side: str) -> str:
    text = "\\\\".join(map(_escape, lines))
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}" if lines[1:] else text


def _cell(cell: Cell, wrapped: bool) -> str:
    if wrapped:
        words = (
            r"\allowbreak{}".join(map(_escape, word))
            if len(word) > _LONGEST_WORD
            else _escape(word)
            for word in cell.text.split()
        )
        return rf"\raggedright {' '.join(words)}"
    return rf"\textbf{{{_escape(cell.text)}}}" if cell.best else _escape(cell.text)


def _escape(text: str) -> str:
    escaped = " ".join(text.split()).translate(_ESCAPES)
    return _BEYOND_LATIN.sub(lambda match: f"\\pcarbchar{{{ord(match[0]):04X}}}", escaped)
