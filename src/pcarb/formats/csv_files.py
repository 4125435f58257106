"""An instance as two tables, of arcs and of precedences, and a tree as one."""

import math
from collections.abc import Sequence

from pcarb.formats.tables.delimited import format_rows, parse_delimited
from pcarb.formats.tables.header import ARC_ROLES, PRECEDENCE_ROLES, Role, columns_for, find_header
from pcarb.formats.tables.numbers import parse_numbers
from pcarb.formats.tables.sheet import cell_at
from pcarb.formats.text import number_text
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.names import Positions, as_text
from pcarb.problem.solution import Solution

_TREE_ROLES = dict.fromkeys(("vertex", "parent", "cost"), Role())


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


def format_tables(instance: Instance, delimiter: str) -> tuple[str, str]:
    """The texts of the arcs and of the precedences."""
    names = csv_names(instance)
    for vertex in set(range(instance.size)).difference(instance.tails, instance.heads):
        raise InputError(f"CSV cannot hold the vertex {names[vertex]!r}, which has no arc")
    arcs = zip(
        instance.tails.tolist(), instance.heads.tolist(), instance.costs.tolist(), strict=True
    )
    rows = [[names[tail], names[head], number_text(cost), ""] for tail, head, cost in arcs]
    rows[0][3] = names[instance.root]
    pairs = ([names[s], names[t]] for s, t in instance.precedences.tolist())
    return (
        format_rows([[*ARC_ROLES, "root"], *rows], delimiter),
        format_rows([list(PRECEDENCE_ROLES), *pairs], delimiter),
    )


def format_vertices(instance: Instance, delimiter: str) -> str:
    assert instance.coordinates is not None
    points = zip(csv_names(instance), instance.coordinates.tolist(), strict=True)
    rows = ([name, *point] for name, point in points)
    return format_rows([["name", "x", "y"], *rows], delimiter)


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


def parse_tree(text: str) -> tuple[Solution, tuple[str, ...]]:
    """A tree as `format_tree` writes it, and its vertices. It claims the cost of its rows."""
    sheet = parse_delimited(text, _TREE_ROLES)
    header = find_header(sheet, _TREE_ROLES)
    vertex, above, cost = header.columns()
    timed = columns_for(header.titles, "entrytime", Role())[:1]
    rows = header.body(
        {"vertex": vertex, "cost": cost} | ({"entry_time": timed[0]} if timed else {})
    )
    names, parent = tuple(cells[vertex] for _, cells in rows), []
    positions = Positions(names)
    for row, cells in rows:
        with sheet.at(row):
            parent.append(positions.find(cells[above]) if cell_at(cells, above) else -1)
    values = parse_numbers(sheet, [(row, cells[(timed or [cost])[0]]) for row, cells in rows])
    if not all(abs(value) < 1e300 for value in values):
        raise InputError("a cost or a time of the tree is not a finite number")
    if not timed:
        return Solution(tuple(parent), math.fsum(values)), names
    spans = (values[j] - values[i] for j, i in enumerate(parent) if i >= 0)
    return Solution(tuple(parent), math.fsum(spans), tuple(values)), names
