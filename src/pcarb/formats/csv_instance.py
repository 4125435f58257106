"""An instance as two tables: one of arcs, and one of precedences."""

import csv
import io
from collections.abc import Iterable, Sequence

from pcarb.formats.csv_numbers import parse_numbers
from pcarb.formats.csv_table import parse_table
from pcarb.formats.named_arcs import NamedArcs, named_arcs, named_precedences
from pcarb.formats.text import at_line, number_text
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance

_ARC_COLUMNS = {
    "from": ("source", "tail", "origin", "start", "src", "parent", "u", "i"),
    "to": ("target", "head", "destination", "end", "dest", "dst", "child", "v", "j"),
    "cost": ("weight", "length", "distance", "time", "duration", "costs", "c", "w"),
}
_PRECEDENCE_COLUMNS = {
    "before": ("predecessor", "first", "earlier", "pred", "from", "source", "s"),
    "after": ("successor", "second", "then", "later", "succ", "to", "target", "t"),
}


def parse_arcs(text: str, root: str | None) -> tuple[NamedArcs, int]:
    """The arcs and the root: the one given, or in the column `root`, or that no arc enters."""
    table = parse_table(text, _ARC_COLUMNS, optional=["root"])
    if not table.rows:
        raise at_line(text.rstrip().count("\n") + 1, "the table has a header but no arcs")
    costs = parse_numbers([(line, cells[2]) for line, cells in table.rows], table.delimiter)
    arcs = NamedArcs()
    for (line, (tail, head, *_)), cost in zip(table.rows, costs, strict=True):
        try:
            arcs.add_vertex(tail)
            arcs.add_vertex(head)
            arcs.add_arc(tail, head, cost)
        except InputError as error:
            raise at_line(line, error) from None
    stated = [(line, cells[3]) for line, cells in table.rows if cells[3]]
    for line, name in stated:
        if name != stated[0][1]:
            raise at_line(line, f"the root is both {stated[0][1]!r} and {name!r}")
        if name not in arcs.position:
            raise at_line(line, f"the root is the unknown vertex {name!r}")
    if root is not None or stated:
        return arcs, arcs.find(stated[0][1] if root is None else root)
    candidates = arcs.never_entered()
    if len(candidates) != 1:
        cause = f"none enters {candidates[0]!r} or {candidates[1]!r}" if candidates else None
        raise InputError(
            f"the arcs do not tell the root, as {cause or 'they enter every vertex'}: "
            "name it with --root, or in a column 'root'"
        )
    return arcs, arcs.find(candidates[0])


def parse_precedences(text: str, arcs: NamedArcs) -> None:
    for line, (before, after) in parse_table(text, _PRECEDENCE_COLUMNS).rows:
        try:
            arcs.add_precedence(before, after)
        except InputError as error:
            raise at_line(line, error) from None


def format_tables(instance: Instance, delimiter: str) -> tuple[str, str]:
    """The texts of the arcs and of the precedences."""
    names = [str(name) for name in instance.names]
    if len(set(names)) < len(names):
        raise InputError("CSV cannot tell apart two vertices whose names are the same as text")
    for name in names:
        if not name or name != name.strip() or "\r" in name or "\0" in name:
            raise InputError(f"CSV cannot hold the name {name!r}")
    for vertex in set(range(instance.size)).difference(instance.tails, instance.heads):
        raise InputError(f"CSV cannot hold the vertex {names[vertex]!r}, which has no arc")
    rows = [[tail, head, number_text(cost), ""] for tail, head, cost in named_arcs(instance)]
    rows[0][3] = names[instance.root]
    return (
        _table([*_ARC_COLUMNS, "root"], rows, delimiter),
        _table(list(_PRECEDENCE_COLUMNS), named_precedences(instance), delimiter),
    )


def _table(header: Sequence[str], rows: Iterable[Sequence[object]], delimiter: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()
