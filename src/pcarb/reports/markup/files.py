"""Write each table as CSV, Markdown and LaTeX. Users' text stays text in each."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from pcarb.formats.tables.loading.delimited import format_rows
from pcarb.formats.text import printable, write_text
from pcarb.reports.markup.latex import latex_document, tabulars, to_latex
from pcarb.reports.markup.table import Cell, Table
from pcarb.reports.markup.wide_tables import split_table
from pcarb.reports.options import ReportOptions


def write_tables(
    tables: Sequence[Table],
    folder: Path,
    document: str | None = None,
    options: ReportOptions | None = None,
) -> None:
    options = options or ReportOptions()
    typeset = [(table, tabulars(table, options)) for table in tables]
    for table, made in typeset:
        write_text(folder / f"{table.name}.csv", to_csv(table))
        write_text(folder / f"{table.name}.md", to_markdown(table))
        write_text(folder / f"{table.name}.tex", to_latex(table, made, options))
        for number, tabular in enumerate(made if made[1:] else [], start=1):
            text = to_latex(table, [tabular], options, number)
            write_text(folder / "parts" / f"{table.name}-{number}.tex", text)
    if document:
        write_text(folder / document, latex_document(typeset, options.booktabs))


def to_csv(table: Table) -> str:
    """All columns, as plain numbers for machines. Spreads and marks become further columns."""
    columns = table.columns
    contests = {c.comparison: None for c in columns if c.may_win is not None}
    spread = [k for k in range(len(columns)) if any(r[k].spread is not None for r in table.rows)]

    def winners(row: list[Cell], comparison: str | None) -> str:
        cells = zip(columns, row, strict=True)
        return "; ".join(c.group for c, cell in cells if c.comparison == comparison and cell.best)

    header = [
        *(column.heading for column in columns),
        *(f"best {comparison}" for comparison in contests),
        *(f"{columns[k].heading} sd" for k in spread),
    ]
    rows = [
        [
            *(cell.value for cell in row),
            *(winners(row, comparison) for comparison in contests),
            *(row[k].spread for k in spread),
        ]
        for row in table.rows + table.summary
    ]
    return format_rows([header, *map(_csv_row, rows)])


def to_markdown(table: Table) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&~$])", r"\\\1", " ".join(text.splitlines()))

    blocks = [f"{escape(table.caption)}\n"]
    for part in split_table(table):
        rows = [
            [escape(column.heading) for column in part.columns],
            ["--:" if part.is_numeric(k) else ":--" for k in range(len(part.columns))],
            *(
                [f"**{cell.text}**" if cell.best else escape(cell.text) for cell in row]
                for row in part.rows + part.summary
            ),
        ]
        blocks.append("".join(f"| {' | '.join(row)} |\n" for row in rows))
    return "\n".join(blocks)


def to_plain_text(table: Table) -> str:
    """For a terminal."""
    columns = []
    for k, column in enumerate(table.columns):
        texts = [column.heading, *(printable(row[k].text) for row in table.rows)]
        pad, width = str.rjust if table.is_numeric(k) else str.ljust, max(map(len, texts))
        columns.append([pad(text, width) for text in texts])
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def _csv_row(row: Sequence[object]) -> list[object]:
    # As numbers and not as text, which would be guarded if it had a sign.
    return [Decimal(f"{value:.12g}") if _is_finite_float(value) else value for value in row]


def _is_finite_float(value: object) -> bool:
    return isinstance(value, float) and math.isfinite(value)
