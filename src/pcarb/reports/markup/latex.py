"""Tables as LaTeX that fits a page: tabulars, floats, long tables, and a document of many."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from pcarb.reports.markup.latex_rows import CHARACTER_MACRO, escape, latex_rows
from pcarb.reports.markup.table import Table
from pcarb.reports.markup.wide_tables import (
    DIGITS_PER_INCH,
    PAGE_WIDTH,
    WIDEST_TEXT,
    inches_across,
    split_table,
)
from pcarb.reports.options import ReportOptions

_LINES_PER_PAGE, _LINES_IN_A_PAPER, _WIDTH_IN_A_PAPER = 64, 36, 6.0
# In a paper, smaller type is better than a last column in a table of its own.
_LEEWAY = 1.2
# Widths are estimated, so very wide letters can make a table need a little shrinking.
_SHRINK = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}"
# A long table cannot be shrunk, so its type goes by the line. Script size is this much as wide.
_SCRIPT_SHARE = 0.92
_BETWEEN = "\\par\\bigskip\n"


def tabulars(table: Table, options: ReportOptions) -> list[str]:
    """Each fits a page, and can be \\input by itself. Only booktabs needs a package."""
    parts = split_table(table, _width(options))
    if options.booktabs and len(parts) > 1:
        roomier = split_table(table, _width(options) * _LEEWAY)
        parts = roomier if len(roomier) == 1 else parts
    lines = _LINES_IN_A_PAPER if options.booktabs else _LINES_PER_PAGE
    return [_tabular(page, options) for part in parts for page in _pages(part, lines)]


def to_latex(table: Table, made: list[str], options: ReportOptions, number: int = 1) -> str:
    """Of all its tabulars, or of the one with this `number`."""
    caption = escape(options.captions.get(table.name, table.caption))
    if not options.booktabs:
        return f"% {caption}\n{_BETWEEN.join(made)}"
    label = "tab:" + re.sub("[^A-Za-z0-9.-]", "-", table.name)
    if len(made) > 1:
        return _long_table(table, options, caption, label, len(made))
    text = caption if number == 1 else f"Table~\\ref{{{label}}}, continued."
    return (
        "% Needs the packages booktabs and graphicx.\n"
        f"\\begin{{table}}[htbp]\n\\centering\n{CHARACTER_MACRO}\n\\caption{{{text}}}\n"
        f"\\label{{{label}{f'-{number}' * (number > 1)}}}\n\\smallskip\n"
        f"{_SHRINK}{{%\n{made[0]}}}\n\\end{{table}}\n"
    )


def _long_table(table: Table, options: ReportOptions, caption: str, label: str, floats: int) -> str:
    """Under one number, with the columns that do not fit across the page below the others."""
    parts, blocks = split_table(table, _width(options)), list[str]()
    for part in parts:
        rows, continued = latex_rows(part, options), "\\caption[]{(continued)}\\\\\n"
        opening = continued if blocks else f"\\caption{{{caption}}}\\label{{{label}}}\\\\\n"
        blocks.append(
            f"\\begin{{longtable}}{{{rows.alignment}}}\n{opening}{rows.head}\\endfirsthead\n"
            f"{continued}{rows.head}\\endhead\n{rows.foot}\\endfoot\n{rows.body}\\end{{longtable}}\n"
        )
    inches = max(map(inches_across, parts))
    folder = r"\ifx\CurrentFilePath\empty.\else\CurrentFilePath\fi"
    return (
        "% Needs the packages booktabs and longtable. Without longtable, or in two columns, where\n"
        "% that cannot work, it is set as the floats in parts/, which need graphicx.\n"
        "\\ifnum\\ifdefined\\longtable\\ifdim\\columnwidth<\\textwidth0\\else1\\fi\\else0\\fi=1\n"
        f"\\begingroup\n{CHARACTER_MACRO}\n\\footnotesize\n"
        f"\\ifdim\\linewidth<{inches:.2f}in\\scriptsize\\fi\n"
        f"\\ifdim\\linewidth<{_SCRIPT_SHARE * inches:.2f}in\\tiny\\fi\n"
        "\\let\\pcarbname\\tablename\\def\\tablename{\\normalsize\\pcarbname}\n"
        "\\setlength{\\tabcolsep}{0.35em}\\setlength{\\LTcapwidth}{\\linewidth}\n"
        "\\setlength{\\LTleft}{-1in plus 1fill}\\setlength{\\LTright}{\\LTleft}\n"
        + "\\addtocounter{table}{-1}\n".join(blocks)
        + "\\endgroup\n\\else\n"
        + "".join(f"\\input{{{folder}/parts/{table.name}-{k + 1}}}\n" for k in range(floats))
        + "\\fi\n"
    )


def _width(options: ReportOptions) -> float:
    inches = options.table_width or (_WIDTH_IN_A_PAPER if options.booktabs else None)
    return inches * DIGITS_PER_INCH if inches else PAGE_WIDTH


def latex_document(tables: Iterable[tuple[Table, list[str]]], booktabs: bool) -> str:
    sections = (
        f"\\filbreak\\subsection*{{{escape(table.name)}}}\n"
        f"{{\\small {escape(table.caption)}\\par}}\\nopagebreak\\medskip\n"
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


def _tabular(table: Table, options: ReportOptions) -> str:
    alignment, *rows = latex_rows(table, options)
    return (
        f"{CHARACTER_MACRO}%\n{{\\footnotesize\\setlength{{\\tabcolsep}}{{3pt}}%\n"
        f"\\begin{{tabular}}{{{alignment}}}\n{''.join(rows)}\\end{{tabular}}}}%\n"
    )
