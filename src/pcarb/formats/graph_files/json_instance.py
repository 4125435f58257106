"""Our own instance format, which holds any instance whole."""

from collections.abc import Callable
from typing import Any

from pcarb.formats.json_document import (
    JsonDocument,
    as_float,
    format_document,
    is_precedence,
    json_name,
    json_number,
    json_precedences,
)
from pcarb.formats.tables.contents.arc_collector import ArcCollector
from pcarb.problem.errors import InputError, warn
from pcarb.problem.instance import Instance
from pcarb.problem.names import distinct
from pcarb.problem.successor_sets import Block, SuccessorSets

_KIND, _VERSION = "pcarb-instance", 2
_NAME = (str, int)


def parse_json(text: str) -> Instance:
    document = JsonDocument(text, _KIND, _VERSION, ["vertices", "root", "arcs", "precedences"])
    arcs, listed, blocks = ArcCollector(), set(), list[Block]()

    def add_vertex(name: str | int) -> None:
        if name in listed:
            raise InputError(f"two vertices are named {name!r}")
        listed.add(name)
        arcs.add_vertex(name, apart=True)

    def add_arc(row: list[Any]) -> None:
        _require_row(row, [_NAME, _NAME, (int, float)], "an arc is [tail, head, cost]")
        arcs.add_arc(row[0], row[1], as_float(row[2]))

    def add_precedence(row: list[Any]) -> None:
        if not is_precedence(row):
            raise InputError(f"a precedence is [before, after], not {str(row)[:60]}")
        before, after = ([*map(arcs.find, end if type(end) is list else [end])] for end in row)
        if both := set(before).intersection(after):
            raise InputError(f"vertex {list(arcs.names)[min(both)]!r} cannot precede itself")
        blocks.append((before, after))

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
    return arcs.instance(position).with_sets(SuccessorSets.of_blocks(len(listed), blocks))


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
        "precedences": json_precedences(instance.successors, instance.names),
    }
    # Only lists of names need the new version.
    return format_document(_KIND, _VERSION if instance.successors.has_large_classes else 1, fields)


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
