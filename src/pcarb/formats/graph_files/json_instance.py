"""Our own instance format, which holds any instance whole."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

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
from pcarb.problem.names import distinct, listed
from pcarb.problem.successor_sets import Block, SuccessorSets

_KIND, _VERSION = "pcarb-instance", 2
_KEYS = "vertices", "root", "arcs", "precedences", "optional", "priorities"
_NAME = (str, int)


def parse_json(text: str) -> Instance:
    document = JsonDocument(text, _KIND, _VERSION, _KEYS)
    arcs, seen, blocks = ArcCollector(), set(), list[Block]()
    triples, optional, priorities = list[Any](), list[int](), dict[Hashable, float]()

    def add_vertex(name: str | int) -> None:
        if name in seen:
            raise InputError(f"two vertices are named {name!r}")
        seen.add(name)
        arcs.add_vertex(name, apart=True)

    def add_arc(row: list[Any]) -> None:
        _require_row(row, [_NAME, _NAME, (int, float)], "an arc is [tail, head, cost]")
        triples.append(arcs.arc(row[0], row[1], as_float(row[2])))

    def add_priority(row: list[Any]) -> None:
        _require_row(row, [_NAME, (int, float)], "a priority is [vertex, number]")
        priorities[arcs.names[arcs.find(row[0])]] = as_float(row[1])

    def add_precedence(row: list[Any]) -> None:
        if not is_precedence(row):
            raise InputError(f"a precedence is [before, after], not {str(row)[:60]}")
        before, after = ([*map(arcs.find, end if type(end) is list else [end])] for end in row)
        if both := set(before).intersection(after):
            raise InputError(f"vertex {list(arcs.names)[min(both)]!r} cannot precede itself")
        blocks.append((before, after))

    _read_each(document, "vertices", _NAME, add_vertex)
    _read_each(document, "arcs", (list,), add_arc)
    for key, types, add in (
        ("precedences", (list,), add_precedence),
        ("optional", _NAME, lambda name: optional.append(arcs.find(name))),
        ("priorities", (list,), add_priority),
    ):
        if key in document.data:
            _read_each(document, key, types, add)
    if type(roots := document.get("root", *_NAME, list)) is list:
        document.items("root", *_NAME)
    try:
        positions = [arcs.find(root, "the root is the ") for root in listed(roots)]
    except InputError as error:
        raise document.fault("root", error) from None
    if not positions:
        raise document.fault("root", "the list of roots is empty")
    if len(distinct(arcs.names)) < len(arcs.names):
        # Release 1.0 could store such a file, and solutions that need both vertices.
        warn("the list of vertices has one name in two Unicode spellings; they stay two vertices")
    arcs.set_arcs(triples)
    instance = arcs.instance(positions)[0].with_sets(SuccessorSets.of_blocks(len(seen), blocks))
    instance = instance.changed(optional=np.isin(np.arange(instance.size), optional))
    return instance.with_priorities(priorities) if priorities else instance


def format_json(instance: Instance) -> str:
    saved = [json_name(name) for name in instance.names]
    if len(set(saved)) < instance.size:
        raise InputError("JSON cannot tell apart two vertices whose names are the same as text")
    arcs = zip(
        instance.tails.tolist(), instance.heads.tolist(), instance.costs.tolist(), strict=True
    )
    roots = [saved[root] for root in instance.roots]
    fields: dict[str, Any] = {
        "vertices": saved,
        "root": roots if roots[1:] else roots[0],
        "arcs": [[saved[i], saved[j], json_number(cost)] for i, j, cost in arcs],
        "precedences": json_precedences(instance.successors, instance.names),
    }
    if instance.optional is not None:
        fields["optional"] = [saved[vertex] for vertex in np.flatnonzero(instance.optional)]
    if instance.priorities is not None:
        ranks = zip(saved, instance.priorities.tolist(), strict=True)
        fields["priorities"] = [[name, json_number(rank)] for name, rank in ranks if rank == rank]
    # What the first version can hold, earlier releases can read.
    is_new = len(fields) > 4 or roots[1:] or instance.successors.has_large_classes
    return format_document(_KIND, _VERSION if is_new else 1, fields)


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
