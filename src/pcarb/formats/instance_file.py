"""Read an instance in any format."""

import os
import pickle
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pcarb.formats.dimacs import parse_dimacs
from pcarb.formats.edge_lists import parse_table, parse_tntp
from pcarb.formats.file_names import (
    CONVENTIONS,
    checksum,
    ending_of,
    files_of,
    instance_name,
    near_miss,
    precedence_table,
    readable,
)
from pcarb.formats.graphml import parse_graphml
from pcarb.formats.json_instance import parse_json
from pcarb.formats.misreading import warn_if_misread
from pcarb.formats.named_arcs import warn_of_both_directions
from pcarb.formats.reading import Reading
from pcarb.formats.recognition import binary_format, text_format
from pcarb.formats.sop import parse_sop
from pcarb.formats.tables.arcs import read_network
from pcarb.formats.tables.delimited import parse_delimited
from pcarb.formats.tables.frames import frame_sheet, parse_parquet
from pcarb.formats.tables.header import PRECEDENCE_ROLES
from pcarb.formats.tables.precedences import read_pairs
from pcarb.formats.tables.sheet import Sheet
from pcarb.formats.tables.source import Network
from pcarb.formats.tables.workbook import parse_workbook, sheet_of_arcs, sheet_of_precedences
from pcarb.formats.text import PathLike, decode, naming, read_bytes
from pcarb.problem.account import Account
from pcarb.problem.errors import InputError, held_warnings, unknown, warn
from pcarb.problem.frames import is_frame
from pcarb.problem.instance import Instance, Origin
from pcarb.problem.names import Positions


def read_instance(
    path: PathLike | Any,
    *,
    precedences: PathLike | Any | None = None,
    root: Hashable | None = None,
    convention: str = "as-written",
    cost_seed: int = 0,
    undirected: bool = False,
    cost_column: str | None = None,
    from_column: str | None = None,
    to_column: str | None = None,
    ignore_columns: Sequence[str] = (),
    where: Mapping[str, Hashable] | None = None,
) -> Instance:
    """Read a file in any format that pcarb knows, or a pandas or polars frame.

    The instance's `account` says how it was read. A guess that has a rival gives an `InputWarning`.

    :param precedences: A file, a frame or a list of pairs, which adds to those that the file holds.
        By default a table of them is looked for beside the file.
    :param convention: Like `cost_seed`, it affects SOP files only.
    :param ignore_columns: Columns to read the table without.
    :param where: A value for some columns. Only the rows that have them all are read.
    """
    if convention not in CONVENTIONS:
        raise unknown("convention", convention, CONVENTIONS)
    columns = cost_column, from_column, to_column, ignore_columns or ()
    reading = Reading(root, bool(undirected), *columns, where or {})
    if not (is_frame(path) or isinstance(path, str | os.PathLike)):
        raise InputError(f"read_instance() takes a path or a frame, not {type(path).__name__}")
    source = "the frame" if is_frame(path) else path
    files = [] if is_frame(path) else files_of(Path(path)) if precedences is None else [Path(path)]
    with held_warnings(f"{source}: ") as doubts:
        with naming(source):
            if files:
                instance, hint = _read_file(files[0], reading, Origin(None, convention, cost_seed))
                # The names lie scattered among the freed cells, and would hold all that memory.
                parts: dict[str, Any] = vars(instance) | {"name": instance_name(files[0])}
                del instance
                packed = pickle.dumps(parts.pop("names"))
                instance = Instance(pickle.loads(packed), **parts)
            else:
                instance, hint = read_network(Network(frame_sheet(path)), reading), ""
        instance = _with_ways_back(instance) if undirected else instance
        if files[1:]:
            instance = _with_table(instance, files[1], "which lies beside it")
        elif isinstance(precedences, str | os.PathLike):
            instance = _with_table(instance, Path(precedences), "as given")
            files = files and [files[0], Path(precedences)]
        elif precedences is not None:
            instance, files = (
                _with_more(instance, instance.with_precedences(precedences), "given"),
                [],
            )
        warn_if_misread(instance)
    if not len(instance.precedences):
        warn(_no_precedences(files, files[1] if files[1:] else precedences) + hint)
    digest = reading.checksum(checksum(files)) if files else None
    origin = _noted(instance, doubts=tuple(doubts)).origin
    return replace(instance, origin=replace(origin, checksum=digest, reading=reading.text))


def _read_file(path: Path, reading: Reading, origin: Origin) -> tuple[Instance, str]:
    """Also returns what to add to a warning that there are no precedences."""
    data = read_bytes(path)
    kind = binary_format(path, data)
    if kind == "workbook":
        return _read_workbook(parse_workbook(data), reading)
    if kind == "parquet":
        return read_network(Network(parse_parquet(data)), reading), ""
    text = decode(data)
    del data
    match kind := text_format(path, text):
        case "tsplib":
            instance = parse_sop(text, origin.convention, origin.cost_seed)
            if origin.convention == "benchmark":
                instance = replace(instance, origin=origin)
            return _as_stated(instance, reading, "the first vertex"), ""
        case "json":
            return _as_stated(parse_json(text), reading, "as the file says"), ""
        case "dimacs":
            network, reading = parse_dimacs(text), Reading(reading.root, reading.undirected)
        case "graphml":
            network = parse_graphml(text)
        case "tntp":
            network = parse_tntp(text)
        case _:
            network = parse_table(text, is_list=kind == "edgelist")
    return read_network(network, reading), ""


def _as_stated(instance: Instance, reading: Reading, why: str) -> Instance:
    """Of a format that leaves nothing to guess."""
    if reading.root is not None:
        instance, why = instance.with_root(reading.root), "as given"
    count, root = len(instance.precedences), instance.names[instance.root]
    return _noted(
        instance, root=f"{root!r}, {why}", precedences=f"{count} in the file" if count else "none"
    )


def _read_workbook(sheets: dict[str, Sheet], reading: Reading) -> tuple[Instance, str]:
    title = sheet_of_arcs(sheets, reading)
    with naming(f"sheet {title!r}"):
        sheet = replace(sheets.pop(title), remarks=(f"the arcs are on the sheet {title!r}",))
        instance = read_network(Network(sheet), reading)
    vertices = Positions(instance.names)
    if (other := sheet_of_precedences(sheets, vertices)) is not None:
        with naming(f"sheet {other!r}"):
            ordered = instance.with_pairs(read_pairs(sheets.pop(other), vertices))
        instance = _with_more(instance, ordered, f"on the sheet {other!r}")
    unread = ", ".join(map(repr, sheets))
    return instance, unread and f". To have one of the sheets {unread} read, call it precedences"


def _with_ways_back(instance: Instance) -> Instance:
    """An arc that the file itself gives keeps its cost."""
    tails, heads, costs = instance.tails, instance.heads, instance.costs
    back = instance.costs_between(heads, tails)
    added = back == np.inf
    for arc in np.flatnonzero(back < costs)[: int(added.any())]:
        warn_of_both_directions(instance.names[tails[arc]], instance.names[heads[arc]])
    ends = np.append(tails, heads[added]), np.append(heads, tails[added])
    both = replace(instance, tails=ends[0], heads=ends[1], costs=np.append(costs, costs[added]))
    return _noted(both, direction="each row goes both ways, as asked")


def _with_table(instance: Instance, table: Path, why: str) -> Instance:
    with naming(table):
        ordered = instance.with_pairs(_read_pairs(table, instance))
    return _with_more(instance, ordered, f"from {readable(table.name)}, {why}")


def _with_more(before: Instance, after: Instance, source: str) -> Instance:
    """Note where the precedences come from that only the second has."""
    count, earlier = len(after.precedences) - len(before.precedences), before.account
    own = f"{earlier.precedences}, and " if earlier and len(before.precedences) else ""
    return _noted(after, precedences=f"{own}{count} {source}")


def _noted(instance: Instance, **facts: Any) -> Instance:
    account = replace(instance.account or Account(), **facts)
    return replace(instance, origin=replace(instance.origin, account=account))


def _read_pairs(path: Path, instance: Instance) -> list[tuple[int, int]]:
    data, vertices = read_bytes(path), Positions(instance.names)
    match binary_format(path, data):
        case "workbook":
            sheets = parse_workbook(data)
            title = sheet_of_precedences(sheets, vertices) or next(iter(sheets))
            with naming(f"sheet {title!r}"):
                return read_pairs(sheets[title], vertices)
        case "parquet":
            return read_pairs(parse_parquet(data), vertices)
    return read_pairs(parse_delimited(decode(data), PRECEDENCE_ROLES), vertices)


def _no_precedences(files: list[Path], given: object) -> str:
    text = f"{f'{files[0]}: ' if files else ''}the network has no precedences"
    if given is not None or not files:
        return f"{text}: {files[1]} lists none" if files[1:] else text
    if ending_of(files[0]) not in (".sop", ".json"):
        text += f": there is no {precedence_table(files[0]).name} beside it"
    if meant := near_miss(files[0]):
        text += f". If {meant.name} holds them, rename it or give it as --precedences"
    return text
