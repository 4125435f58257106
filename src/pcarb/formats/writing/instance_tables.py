"""An instance as tables, of arcs, of precedences and of vertices."""

import math
from itertools import zip_longest
from typing import Any

import numpy as np

from pcarb.formats.json_document import json_number
from pcarb.formats.tables.columns.header import ARC_ROLES, PRECEDENCE_ROLES
from pcarb.formats.tables.contents.arc_list import OPTIONAL_TITLE
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.limits import MAX_CELLS
from pcarb.problem.names import as_text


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
    if isolated := set(range(instance.size)).difference(instance.tails, instance.heads):
        raise InputError(
            f"a table cannot hold the vertex {names[min(isolated)]!r}, which has no arc"
        )
    arcs = zip(
        *(part.tolist() for part in (instance.tails, instance.heads, instance.costs)), strict=True
    )
    rows: list[list[Any]] = [[names[i], names[j], json_number(cost)] for i, j, cost in arcs]
    lists: dict[str, Any] = {
        "root": instance.roots,
        OPTIONAL_TITLE: np.flatnonzero(~instance.must_be_served),
    }
    lists = {title: vertices for title, vertices in lists.items() if len(vertices)}
    for vertices in lists.values():
        if len(vertices) > len(rows):
            raise InputError(
                "a table has too few rows for its sources or optional vertices; use JSON"
            )
        for row, vertex in zip_longest(rows, vertices):
            row.append(None if vertex is None else names[vertex])
    if 2 * instance.successors.count > MAX_CELLS:
        raise InputError(f"a table cannot list {instance.successors.count:,} precedences; use JSON")
    pairs = ([names[s], names[t]] for s, t in instance.precedences.tolist())
    tables = {
        "arcs": [[*ARC_ROLES, *lists], *rows],
        "precedences": [list(PRECEDENCE_ROLES), *pairs],
    }
    return tables | ({} if instance.coordinates is None else {"vertices": vertex_rows(instance)})


def vertex_rows(instance: Instance) -> list[list[Any]]:
    assert instance.coordinates is not None
    points = zip(csv_names(instance), instance.coordinates.tolist(), strict=True)
    return [["name", "x", "y"], *([name, x, y] for name, (x, y) in points if not math.isnan(x + y))]
