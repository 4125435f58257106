"""Split a table into parts that fit across a page. Widths are in digits."""

import textwrap
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from itertools import groupby

from pcarb.reports.markup.table import Table

# 180 mm, in type of 8 points.
PAGE_WIDTH = 118
DIGITS_PER_INCH = PAGE_WIDTH / 180 * 25.4
# Longer text is wrapped.
WIDEST_TEXT = 34
_BETWEEN_COLUMNS = 1.5
_BOLD = 1.15
_TITLE_LINES = 3


def split_table(table: Table, width: float = PAGE_WIDTH) -> list[Table]:
    """The printed columns: all together if they fit, and else by their `part`.

    A part that is too wide is cut between its comparisons, so that the models stay side by side.
    """
    columns = [replace(own, group=own.printed_group or own.group) for own in table.columns]
    table = replace(table, columns=columns)
    widths = {k: _width(table, k) for k, column in enumerate(columns) if column.printed}
    keys, rest = [k for k in widths if k < table.keys], [k for k in widths if k >= table.keys]

    def fits(chosen: list[int]) -> bool:
        groups = groupby(sorted(keys + chosen), key=lambda index: columns[index].group)
        needs = (
            max(sum(widths[k] for k in own), len(name) + _BETWEEN_COLUMNS) for name, own in groups
        )
        return sum(needs) <= width

    def packed(blocks: Iterable[list[int]]) -> list[list[int]]:
        parts: list[list[int]] = []
        for block in blocks:
            if parts and fits(parts[-1] + block):
                parts[-1] = sorted(parts[-1] + block)
            else:
                parts.append(block)
        return parts

    parts = [rest]
    if rest and not fits(rest):
        parts = []
        for own in _gathered(rest, lambda index: columns[index].part):
            contests = _gathered(own, lambda k: columns[k].comparison or columns[k].group or k)
            parts += packed(piece for block in contests for piece in packed([k] for k in block))
    return [table.with_only(keys + part) for part in parts]


def inches_across(table: Table) -> float:
    return sum(_width(table, k) for k in range(len(table.columns))) / DIGITS_PER_INCH


def _gathered(indices: list[int], key: Callable[[int], Hashable]) -> list[list[int]]:
    blocks: dict[Hashable, list[int]] = {}
    for index in indices:
        blocks.setdefault(key(index), []).append(index)
    return list(blocks.values())


def text_width(table: Table, column: int) -> float:
    cells = (row[column] for row in table.rows + table.summary)
    return max((len(cell.text) * (_BOLD if cell.best else 1) for cell in cells), default=0)


def title_lines(table: Table, column: int) -> list[str]:
    """The title, broken so as to be no wider than the cells, if a few lines allow it."""
    title, width = table.columns[column].title, max(6, int(text_width(table, column)))
    while len(lines := textwrap.wrap(title, width, break_long_words=False)) > _TITLE_LINES:
        width += 1
    return lines


def _width(table: Table, column: int) -> float:
    cells = min(text_width(table, column), WIDEST_TEXT)
    return max([cells, *map(len, title_lines(table, column))]) + _BETWEEN_COLUMNS
