"""Read an instance in any format, and write one in the format that a file's name says."""

import os
from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path
from typing import Any

from pcarb.formats.csv_files import format_tables, format_vertices
from pcarb.formats.dimacs import parse_dimacs
from pcarb.formats.file_names import (
    CONVENTIONS,
    checksum,
    delimiter_for,
    ending_of,
    files_of,
    instance_name,
    near_miss,
    precedence_table,
    vertex_table,
)
from pcarb.formats.graphml import parse_graphml
from pcarb.formats.json_instance import format_json, parse_json
from pcarb.formats.reading import Reading
from pcarb.formats.recognition import binary_format, text_format
from pcarb.formats.sop import format_sop, parse_sop
from pcarb.formats.tables.arcs import Network, read_network
from pcarb.formats.tables.delimited import parse_delimited
from pcarb.formats.tables.frames import frame_sheet, parse_parquet
from pcarb.formats.tables.header import ARC_ROLES, PRECEDENCE_ROLES
from pcarb.formats.tables.precedences import read_pairs
from pcarb.formats.tables.sheet import Sheet
from pcarb.formats.tables.workbook import parse_workbook, sheet_of_arcs, sheet_of_precedences
from pcarb.formats.text import PathLike, decode, naming, read_bytes, write_text
from pcarb.problem.errors import InputError, unknown, warn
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
) -> Instance:
    """Read a file in any format that pcarb knows, or a pandas or polars frame.

    `precedences` is a file, a frame or a list of pairs, and adds to those that the file holds. By
    default a table of them is looked for beside the file. If there are none in the end, an
    `InputWarning` says so. `convention` and `cost_seed` affect SOP files only.
    """
    if convention not in CONVENTIONS:
        raise unknown("convention", convention, CONVENTIONS)
    reading = Reading(root, bool(undirected), cost_column)
    if is_frame(path):
        with naming("the frame"):
            instance, files, hint = read_network(Network(frame_sheet(path)), reading), [], ""
    elif isinstance(path, str | os.PathLike):
        files = files_of(Path(path)) if precedences is None else [Path(path)]
        with naming(path):
            instance, hint = _read_file(files[0], reading, Origin(None, convention, cost_seed))
        precedences = files[1] if files[1:] else precedences
        instance = replace(instance, name=instance_name(files[0]))
    else:
        raise InputError(f"read_instance() takes a path or a frame, not {type(path).__name__}")
    instance = instance.both_ways() if undirected else instance
    if isinstance(precedences, str | os.PathLike):
        files = files and [files[0], Path(precedences)]
        with naming(precedences):
            instance = instance.with_pairs(_read_pairs(Path(precedences), instance))
    elif precedences is not None:
        instance, files = instance.with_precedences(precedences), []
    if not len(instance.precedences):
        warn(_no_precedences(files, precedences) + hint)
    digest = reading.checksum(checksum(files)) if files else None
    return replace(instance, origin=replace(instance.origin, checksum=digest, reading=reading.text))


def write_instance(instance: Instance, path: PathLike) -> list[Path]:
    """Write .sop, .json, or two .csv or .tsv tables, and return the files written.

    Coordinates go into NAME.vertices.csv beside them. What the format cannot hold raises
    `InputError`, and nothing is written.
    """
    texts = format_instance(instance, Path(path))
    for file, text in texts.items():
        write_text(file, text)
    return list(texts)


def format_instance(instance: Instance, path: Path) -> dict[Path, str]:
    texts = _format_network(instance, path)
    if instance.coordinates is not None:
        table = vertex_table(path)
        with naming(table):
            texts[table] = format_vertices(instance, delimiter_for(table))
    return texts


def _format_network(instance: Instance, path: Path) -> dict[Path, str]:
    with naming(path):
        match ending_of(path):
            case ".sop":
                return {path: format_sop(instance)}
            case ".json":
                return {path: format_json(instance)}
            case ".csv" | ".tsv":
                arcs, precedences = format_tables(instance, delimiter_for(path))
                return {path: arcs, precedence_table(path): precedences}
        raise InputError("the name must end in .sop, .json, .csv or .tsv, with or without .gz")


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
        case "json":
            instance = parse_json(text)
        case "dimacs":
            return read_network(parse_dimacs(text), replace(reading, cost_column=None)), ""
        case "graphml":
            return _read_graph(*parse_graphml(text), reading), ""
        case _:
            network = Network(parse_delimited(text, ARC_ROLES), is_list=kind == "edgelist")
            return read_network(network, reading), ""
    return instance if reading.root is None else instance.with_root(reading.root), ""


def _read_graph(network: Network, undirected: bool, reading: Reading) -> Instance:
    if undirected and network.root is None and reading.root is None:
        raise InputError("an undirected graph does not tell the root: name it with --root")
    instance = read_network(network, reading)
    return instance.both_ways() if undirected else instance


def _read_workbook(sheets: dict[str, Sheet], reading: Reading) -> tuple[Instance, str]:
    title = sheet_of_arcs(sheets, reading.cost_column)
    with naming(f"sheet {title!r}"):
        instance = read_network(Network(sheets.pop(title)), reading)
    vertices = Positions(instance.names)
    if (other := sheet_of_precedences(sheets, vertices)) is not None:
        with naming(f"sheet {other!r}"):
            instance = instance.with_pairs(read_pairs(sheets.pop(other), vertices))
    unread = ", ".join(map(repr, sheets))
    return instance, unread and f". To have one of the sheets {unread} read, call it precedences"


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
