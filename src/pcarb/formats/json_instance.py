"""Our own instance format, which holds any instance whole."""

from collections.abc import Callable
from typing import Any

from pcarb.formats.json_document import Document, as_float, format_document, json_name, json_number
from pcarb.formats.named_arcs import NamedArcs, named_arcs, named_precedences
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance

_KIND, _VERSION = "pcarb-instance", 1
_NAME = (str, int)


def parse_json(text: str) -> Instance:
    document = Document(text, _KIND, _VERSION, ["vertices", "root", "arcs", "precedences"])
    arcs = NamedArcs()

    def add_vertex(name: str | int) -> None:
        if name in arcs.position:
            raise InputError(f"two vertices are named {name!r}")
        arcs.add_vertex(name)

    def add_arc(row: list[Any]) -> None:
        _require_row(row, [_NAME, _NAME, (int, float)], "an arc is [tail, head, cost]")
        arcs.add_arc(row[0], row[1], as_float(row[2]))

    def add_precedence(row: list[Any]) -> None:
        _require_row(row, [_NAME, _NAME], "a precedence is [before, after]")
        arcs.add_precedence(*row)

    _read_each(document, "vertices", _NAME, add_vertex)
    _read_each(document, "arcs", (list,), add_arc)
    if "precedences" in document.data:
        _read_each(document, "precedences", (list,), add_precedence)
    root = document.get("root", *_NAME)
    if root not in arcs.position:
        raise document.fault("root", f"the root is the unknown vertex {root!r}")
    return arcs.instance(arcs.find(root))


def format_json(instance: Instance) -> str:
    saved = {name: json_name(name) for name in instance.names}
    if len(set(saved.values())) < instance.size:
        raise InputError("JSON cannot tell apart two vertices whose names are the same as text")
    fields = {
        "vertices": list(saved.values()),
        "root": saved[instance.names[instance.root]],
        "arcs": [[saved[i], saved[j], json_number(c)] for i, j, c in named_arcs(instance)],
        "precedences": [[saved[s], saved[t]] for s, t in named_precedences(instance)],
    }
    return format_document(_KIND, _VERSION, fields)


def _read_each(
    document: Document, key: str, types: tuple[type, ...], add: Callable[[Any], None]
) -> None:
    for index, item in enumerate(document.items(key, *types)):
        try:
            add(item)
        except InputError as error:
            raise document.fault(key, error, index) from None


def _require_row(row: list[Any], types: list[tuple[type, ...]], form: str) -> None:
    if len(row) != len(types) or any(type(v) not in t for v, t in zip(row, types, strict=True)):
        raise InputError(f"{form}, not {str(row)[:60]}")
