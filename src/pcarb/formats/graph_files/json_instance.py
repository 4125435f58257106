"""Our own instance format, which holds any instance whole."""

from collections.abc import Callable
from typing import Any

from pcarb.formats.json_document import (
    JsonDocument,
    as_float,
    format_document,
    json_name,
    json_number,
)
from pcarb.formats.tables.contents.arc_collector import ArcCollector
from pcarb.problem.errors import InputError, warn
from pcarb.problem.instance import Instance
from pcarb.problem.names import distinct

_KIND, _VERSION = "pcarb-instance", 1
_NAME = (str, int)


def parse_json(text: str) -> Instance:
    document = JsonDocument(text, _KIND, _VERSION, ["vertices", "root", "arcs", "precedences"])
    arcs, listed, pairs = ArcCollector(), set(), []

    def add_vertex(name: str | int) -> None:
        if name in listed:
            raise InputError(f"two vertices are named {name!r}")
        listed.add(name)
        arcs.add_vertex(name, apart=True)

    def add_arc(row: list[Any]) -> None:
        _require_row(row, [_NAME, _NAME, (int, float)], "an arc is [tail, head, cost]")
        arcs.add_arc(row[0], row[1], as_float(row[2]))

    def add_precedence(row: list[Any]) -> None:
        _require_row(row, [_NAME, _NAME], "a precedence is [before, after]")
        pairs.append([arcs.find(name) for name in row])
        if pairs[-1][0] == pairs[-1][1]:
            raise InputError(f"vertex {row[0]!r} cannot precede itself")

    _read_each(document, "vertices", _NAME, add_vertex)
    _read_each(document, "arcs", (list,), add_arc)
    if "precedences" in document.data:
        _read_each(document, "precedences", (list,), add_precedence)
    root = document.get("root", *_NAME)
    try:
        position = arcs.find(root, "the root is the ")
    except InputError as error:
        raise document.fault("root", error) from None
    if len(distinct(arcs.names)) < len(arcs.names):
        # Release 1.0 could store such a file, and solutions that need both vertices.
        warn("the list of vertices has one name in two Unicode spellings; they stay two vertices")
    return arcs.instance(position).with_pairs(pairs)


def format_json(instance: Instance) -> str:
    saved = [json_name(name) for name in instance.names]
    if len(set(saved)) < instance.size:
        raise InputError("JSON cannot tell apart two vertices whose names are the same as text")
    arcs = zip(
        instance.tails.tolist(), instance.heads.tolist(), instance.costs.tolist(), strict=True
    )
    fields = {
        "vertices": saved,
        "root": saved[instance.root],
        "arcs": [[saved[i], saved[j], json_number(cost)] for i, j, cost in arcs],
        "precedences": [[saved[s], saved[t]] for s, t in instance.precedences.tolist()],
    }
    return format_document(_KIND, _VERSION, fields)


def _read_each(
    document: JsonDocument, key: str, types: tuple[type, ...], add: Callable[[Any], None]
) -> None:
    for index, item in enumerate(document.items(key, *types)):
        try:
            add(item)
        except InputError as error:
            raise document.fault(key, error, index) from None


def _require_row(row: list[Any], types: list[tuple[type, ...]], form: str) -> None:
    if len(row) != len(types) or any(type(v) not in t for v, t in zip(row, types, strict=True)):
        raise InputError(f"{form}, not {str(row)[:60]}")
