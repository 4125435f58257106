"""The table of precedences that goes with a network."""

from pathlib import Path

from pcarb.formats.file_names import ending_of, misnamed_precedences, precedence_table, readable
from pcarb.formats.reading.format_detection import binary_format
from pcarb.formats.reading.long_pair_table import read_long_table
from pcarb.formats.report_notes import with_origin, with_source_noted
from pcarb.formats.tables.columns.header import PRECEDENCE_ROLES
from pcarb.formats.tables.contents.precedences import read_pairs
from pcarb.formats.tables.loading.delimited import parse_delimited
from pcarb.formats.tables.loading.frames import parse_parquet
from pcarb.formats.tables.loading.workbook import parse_workbook, sheet_of_precedences
from pcarb.formats.text import decode, errors_naming, read_bytes
from pcarb.problem.instance import Instance
from pcarb.problem.names import VertexIndex
from pcarb.problem.successor_sets import SuccessorSets


def with_precedence_table(instance: Instance, table: Path, why: str) -> Instance:
    vertices = VertexIndex(instance.names)
    with errors_naming(table):
        added = read_long_table(table, vertices, instance.size)
        if added is None:
            added = instance.changed(precedences=_pairs_in(table, vertices)).successors
    return with_added(instance, added, f"from {readable(table.name)}, {why}")


def with_added(instance: Instance, added: SuccessorSets, source: str) -> Instance:
    """With precedences from outside its file."""
    ordered = with_source_noted(instance, instance.with_sets(added), source)
    return with_origin(ordered, added=added)


def no_precedences_warning(files: list[Path], given: object) -> str:
    text = f"{f'{files[0]}: ' if files else ''}the network has no precedences"
    if given is not None or not files:
        return f"{text}: {files[1]} lists none" if files[1:] else text
    if ending_of(files[0]) not in (".sop", ".json"):
        text += f": there is no {precedence_table(files[0]).name} beside it"
    if meant := misnamed_precedences(files[0]):
        text += f". If {meant.name} holds them, rename it or give it as --precedences"
    return text


def _pairs_in(path: Path, vertices: VertexIndex) -> list[tuple[int, int]]:
    data = read_bytes(path)
    match binary_format(path, data):
        case "workbook":
            sheets = parse_workbook(data)
            title = sheet_of_precedences(sheets, vertices) or next(iter(sheets))
            with errors_naming(f"sheet {title!r}"):
                return read_pairs(sheets[title], vertices)
        case "parquet":
            return read_pairs(parse_parquet(data), vertices)
    return read_pairs(parse_delimited(decode(data), PRECEDENCE_ROLES), vertices)
