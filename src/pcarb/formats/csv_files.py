"""An instance as tables, of arcs, of precedences and of vertices, and a tree as one."""

import math
from collections.abc import Sequence
from typing import Any

from pcarb.formats.json_document import json_number
from pcarb.formats.tables.delimited import format_rows
from pcarb.formats.tables.header import ARC_ROLES, PRECEDENCE_ROLES, Role, columns_for, find_header
from pcarb.formats.tables.numbers import parse_numbers
from pcarb.formats.tables.sheet import Sheet, cell_at
from pcarb.formats.text import number_text
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.names import Positions, as_text
from pcarb.problem.solution import Solution

TREE_ROLES = dict.fromkeys(("vertex", "parent", "cost"), Role())


def csv_names(instance: Instance) -> list[str]:
    """Refuses those that would not come back the same."""
    names = [str(name) for name in instance.names]
    if len(set(map(as_text, names))) < len(names):
        raise InputError("CSV cannot tell apart two vertices whose names are the same as text")
    for name in names:
        broken = any(character in "\r\0" or "\ud800" <= character <= "\udfff" for character in name)
        if not name or name != name.strip() or broken:
            raise InputError(f"CSV cannot hold the name {name!r}; use JSON")
    return names


def instance_tables(instance: Instance) -> dict[str, list[list[Any]]]:
    """The rows of the arcs, of the precedences and, if it has coordinates, of the vertices."""
    names = csv_names(instance)
    for vertex in set(range(instance.size)).difference(instance.tails, instance.heads):
        raise InputError(f"a table cannot hold the vertex {names[vertex]!r}, which has no arc")
    arcs = zip(
        *(part.tolist() for part in (instance.tails, instance.heads, instance.costs)), strict=True
    )
    rows: list[list[Any]] = [[names[i], names[j], json_number(cost), None] for i, j, cost in arcs]
    rows[0][3] = names[instance.root]
    pairs = ([names[s], names[t]] for s, t in instance.precedences.tolist())
    tables = {
        "arcs": [[*ARC_ROLES, "root"], *rows],
        "precedences": [list(PRECEDENCE_ROLES), *pairs],
    }
    return tables | ({} if instance.coordinates is None else {"vertices": vertex_rows(instance)})


def vertex_rows(instance: Instance) -> list[list[Any]]:
    assert instance.coordinates is not None
    points = zip(csv_names(instance), instance.coordinates.tolist(), strict=True)
    return [["name", "x", "y"], *([name, x, y] for name, (x, y) in points if not math.isnan(x + y))]


def format_tree(instance: Instance, solution: Solution, delimiter: str) -> str:
    names = csv_names(instance)
    numbers: dict[str, Sequence[float]] = {"cost": solution.arc_costs(instance)}
    if solution.entry_time is not None:
        numbers |= {"entry_time": solution.entry_time, "waiting_time": solution.waits(instance)}
    rows = (
        [names[j], names[i] if i >= 0 else "", *(number_text(own[j]) for own in numbers.values())]
        for j, i in enumerate(solution.parent)
    )
    return format_rows([["vertex", "parent", *numbers], *rows], delimiter)


def parse_tree(sheet: Sheet) -> tuple[Solution, tuple[str, ...]]:
    """A tree as `format_tree` writes it, and its vertices. It claims the cost of its rows."""
    header = find_header(sheet, TREE_ROLES)
    vertex, above, cost = header.columns()
    timed = columns_for(header.titles, "entrytime", Role())[:1]
    rows = header.body(
        {"vertex": vertex, "cost": cost} | ({"entry_time": timed[0]} if timed else {})
    )
    names, parent = tuple(as_text(cells[vertex]) for _, cells in rows), []
    positions = Positions(names)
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
