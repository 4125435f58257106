"""The tables that go with a network: its precedences and its vertices' coordinates."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from pcarb.formats.file_names import ending_of, near_miss, precedence_table, readable, vertex_table
from pcarb.formats.recognition import binary_format
from pcarb.formats.tables.coordinates import PLACE_ROLES, has_coordinates, read_coordinates
from pcarb.formats.tables.delimited import parse_delimited
from pcarb.formats.tables.frames import frame_sheet, parse_parquet
from pcarb.formats.tables.header import PRECEDENCE_ROLES, Role
from pcarb.formats.tables.precedences import read_pairs
from pcarb.formats.tables.sheet import Sheet
from pcarb.formats.tables.workbook import parse_workbook, sheet_of_precedences
from pcarb.formats.text import decode, naming, read_bytes
from pcarb.problem.account import Account
from pcarb.problem.errors import InputError, warn
from pcarb.problem.frames import is_frame
from pcarb.problem.instance import Instance
from pcarb.problem.names import Positions

Read = TypeVar("Read")


def with_table(instance: Instance, table: Path, why: str) -> Instance:
    vertices = Positions(instance.names)
    pairs = _read_table(
        table,
        PRECEDENCE_ROLES,
        lambda sheets: sheet_of_precedences(sheets, vertices),
        lambda sheet: read_pairs(sheet, vertices),
    )
    return with_added(instance, pairs, f"from {readable(table.name)}, {why}")


def with_added(instance: Instance, pairs: Any, source: str) -> Instance:
    """With precedences from outside its file, by position."""
    ordered = with_more(instance, instance.with_pairs(pairs), source)
    added = replace(instance, precedences=pairs).precedences
    return replace(ordered, origin=replace(ordered.origin, added_pairs=added))


def with_more(before: Instance, after: Instance, source: str) -> Instance:
    """Note where the precedences come from that only the second has."""
    count, earlier = len(after.precedences) - len(before.precedences), before.account
    own = f"{earlier.precedences}, and " if earlier and len(before.precedences) else ""
    return noted(after, precedences=f"{own}{count} {source}")


def with_coordinates(instance: Instance, given: Any, network: Path | None) -> Instance:
    """From a file or a frame if one is given, and else from the table beside the network."""
    if is_frame(given):
        with naming("the frame of vertices"):
            points = read_coordinates(frame_sheet(given), instance.names)
        return noted(replace(instance, coordinates=points), coordinates="given")
    if given is not None:
        return _with_places(instance, Path(given), "as given")
    if network and (beside := vertex_table(network)).is_file():
        try:
            return _with_places(instance, beside, "which lies beside it")
        except InputError as error:
            warn(f"the coordinates beside it are not used: {error}")
    if instance.coordinates is not None and not (instance.account or Account()).coordinates:
        return noted(instance, coordinates="in the file")
    return instance


def noted(instance: Instance, **facts: Any) -> Instance:
    account = replace(instance.account or Account(), **facts)
    return replace(instance, origin=replace(instance.origin, account=account))


def no_precedences(files: list[Path], given: object) -> str:
    text = f"{f'{files[0]}: ' if files else ''}the network has no precedences"
    if given is not None or not files:
        return f"{text}: {files[1]} lists none" if files[1:] else text
    if ending_of(files[0]) not in (".sop", ".json"):
        text += f": there is no {precedence_table(files[0]).name} beside it"
    if meant := near_miss(files[0]):
        text += f". If {meant.name} holds them, rename it or give it as --precedences"
    return text


def _with_places(instance: Instance, table: Path, why: str) -> Instance:
    points = _read_table(
        table,
        PLACE_ROLES,
        lambda sheets: next((title for title in sheets if has_coordinates(sheets[title])), None),
        lambda sheet: read_coordinates(sheet, instance.names),
    )
    source = f"from {readable(table.name)}, {why}"
    return noted(replace(instance, coordinates=points), coordinates=source)


def _read_table(
    path: Path,
    roles: Mapping[str, Role],
    choose: Callable[[dict[str, Sheet]], str | None],
    read: Callable[[Sheet], Read],
) -> Read:
    with naming(path):
        data = read_bytes(path)
        match binary_format(path, data):
            case "workbook":
                sheets = parse_workbook(data)
                title = choose(sheets) or next(iter(sheets))
                with naming(f"sheet {title!r}"):
                    return read(sheets[title])
            case "parquet":
                return read(parse_parquet(data))
        return read(parse_delimited(decode(data), roles))
