"""A tree as a table with a row for each vertex."""

import math
from collections.abc import Sequence

from pcarb.formats.tables.columns.header import Role, columns_for, find_header
from pcarb.formats.tables.loading.delimited import format_rows
from pcarb.formats.tables.numbers import parse_numbers
from pcarb.formats.tables.sheet import Sheet, cell_at
from pcarb.formats.text import number_text
from pcarb.formats.writing.instance_tables import csv_names
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.names import VertexIndex, as_text
from pcarb.problem.solution import Solution

TREE_ROLES = dict.fromkeys(("vertex", "parent", "cost"), Role())


def format_tree(instance: Instance, solution: Solution, delimiter: str) -> str:
    names = csv_names(instance)
    numbers: dict[str, Sequence[float]] = {"cost": solution.arc_costs(instance)}
    if solution.entry_time is not None:
        numbers |= {"entry_time": solution.entry_time, "waiting_time": solution.waits(instance)}
    columns = {"vertex": names, "parent": [names[i] if i >= 0 else "" for i in solution.parent]}
    columns |= {title: list(map(number_text, own)) for title, own in numbers.items()}
    if not instance.is_spanning:
        columns["source"] = [names[i] if i >= 0 else "" for i in solution.sources(instance)]
    return format_rows([list(columns), *zip(*columns.values(), strict=True)], delimiter)


def parse_tree(sheet: Sheet) -> tuple[Solution, tuple[str, ...]]:
    """A tree as `format_tree` writes it, and its vertices. It claims the cost of its rows."""
    header = find_header(sheet, TREE_ROLES)
    vertex, above, cost = header.columns()
    timed = columns_for(header.titles, "entrytime", Role())[:1]
    rows = header.body(
        {"vertex": vertex, "cost": cost} | ({"entry_time": timed[0]} if timed else {})
    )
    names, parent = tuple(as_text(cells[vertex]) for _, cells in rows), []
    positions = VertexIndex(names)
    for row, cells in rows:
        with sheet.at(row):
            parent.append(positions.find(cells[above]) if cell_at(cells, above) != "" else -1)
    values = parse_numbers(sheet, [(row, cells[(timed or [cost])[0]]) for row, cells in rows])
    if not all(abs(value) < 1e300 for value in values):
        raise InputError("a cost or a time of the tree is not a finite number")
    if not timed:
        return Solution(tuple(parent), math.fsum(values)), names
    spans = (values[j] - values[i] for j, i in enumerate(parent) if i >= 0)
    return Solution(tuple(parent), math.fsum(spans), tuple(values)), names
