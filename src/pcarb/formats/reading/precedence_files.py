"""The tables that go with a network: its precedences and its vertices' coordinates."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from pcarb.formats.file_names import (
    ending_of,
    misnamed_precedences,
    precedence_table,
    readable,
    vertex_table,
)
from pcarb.formats.reading.format_detection import binary_format
from pcarb.formats.reading.long_pair_table import read_long_table
from pcarb.formats.tables.columns.header import PRECEDENCE_ROLES, Role
from pcarb.formats.tables.contents.coordinates import (
    COORDINATE_ROLES,
    has_coordinates,
    read_coordinates,
)
from pcarb.formats.tables.contents.precedences import read_pairs
from pcarb.formats.tables.loading.delimited import parse_delimited
from pcarb.formats.tables.loading.frames import frame_sheet, parse_parquet
from pcarb.formats.tables.loading.workbook import parse_workbook, sheet_of_precedences
from pcarb.formats.tables.sheet import Sheet
from pcarb.formats.text import decode, errors_naming, read_bytes
from pcarb.problem.errors import InputError, warn
from pcarb.problem.frames import is_frame
from pcarb.problem.instance import Instance
from pcarb.problem.names import VertexIndex
from pcarb.problem.read_report import ReadReport
from pcarb.problem.successor_sets import SuccessorSets

Read = TypeVar("Read")


def with_precedence_table(instance: Instance, table: Path, why: str) -> Instance:
    vertices = VertexIndex(instance.names)
    with errors_naming(table):
        added = read_long_table(table, vertices, instance.size)
    if added is None:
        pairs = _read_table(
            table,
            PRECEDENCE_ROLES,
            lambda sheets: sheet_of_precedences(sheets, vertices),
            lambda sheet: read_pairs(sheet, vertices),
        )
        added = instance.changed(precedences=pairs).successors
    return with_added(instance, added, f"from {readable(table.name)}, {why}")


def with_added(instance: Instance, added: SuccessorSets, source: str) -> Instance:
    """With precedences from outside its file."""
    ordered = with_source_noted(instance, instance.with_sets(added), source)
    return ordered.changed(origin=replace(ordered.origin, added=added))


def with_source_noted(before: Instance, after: Instance, source: str) -> Instance:
    """Note where the precedences come from that only the second has."""
    count, earlier = after.successors.count - before.successors.count, before.read_report
    own = f"{earlier.precedences}, and " if earlier and before.successors.count else ""
    return with_report(after, precedences=f"{own}{count} {source}")


def with_coordinates(instance: Instance, given: Any, network: Path | None) -> Instance:
    """From a file or a frame if one is given, and else from the table beside the network."""
    if is_frame(given):
        with errors_naming("the frame of vertices"):
            points = read_coordinates(frame_sheet(given), instance.names)
        return with_report(instance.changed(coordinates=points), coordinates="given")
    if given is not None:
        return _with_coordinate_table(instance, Path(given), "as given")
    if network and (beside := vertex_table(network)).is_file():
        try:
            return _with_coordinate_table(instance, beside, "which lies beside it")
        except InputError as error:
            warn(f"the coordinates beside it are not used: {error}")
    if instance.coordinates is not None and not (instance.read_report or ReadReport()).coordinates:
        return with_report(instance, coordinates="in the file")
    return instance


def with_report(instance: Instance, **facts: Any) -> Instance:
    read_report = replace(instance.read_report or ReadReport(), **facts)
    return instance.changed(origin=replace(instance.origin, read_report=read_report))


def no_precedences_warning(files: list[Path], given: object) -> str:
    text = f"{f'{files[0]}: ' if files else ''}the network has no precedences"
    if given is not None or not files:
        return f"{text}: {files[1]} lists none" if files[1:] else text
    if ending_of(files[0]) not in (".sop", ".json"):
        text += f": there is no {precedence_table(files[0]).name} beside it"
    if meant := misnamed_precedences(files[0]):
        text += f". If {meant.name} holds them, rename it or give it as --precedences"
    return text


def _with_coordinate_table(instance: Instance, table: Path, why: str) -> Instance:
    points = _read_table(
        table,
        COORDINATE_ROLES,
        lambda sheets: next((title for title in sheets if has_coordinates(sheets[title])), None),
        lambda sheet: read_coordinates(sheet, instance.names),
    )
    source = f"from {readable(table.name)}, {why}"
    return with_report(instance.changed(coordinates=points), coordinates=source)


def _read_table(
    path: Path,
    roles: Mapping[str, Role],
    choose: Callable[[dict[str, Sheet]], str | None],
    read: Callable[[Sheet], Read],
) -> Read:
    with errors_naming(path):
        data = read_bytes(path)
        match binary_format(path, data):
            case "workbook":
                sheets = parse_workbook(data)
                title = choose(sheets) or next(iter(sheets))
                with errors_naming(f"sheet {title!r}"):
                    return read(sheets[title])
            case "parquet":
                return read(parse_parquet(data))
        return read(parse_delimited(decode(data), roles))
