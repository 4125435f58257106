"""Write an instance in the format that a file's name says."""

from pathlib import Path

from pcarb.formats.file_names import (
    delimiter_for,
    ending_of,
    precedence_table,
    vertex_table,
)
from pcarb.formats.graph_files.json_instance import format_json
from pcarb.formats.graph_files.sop import format_sop
from pcarb.formats.tables.loading.delimited import format_rows
from pcarb.formats.text import PathLike, errors_naming, write_text
from pcarb.formats.writing.instance_tables import instance_tables, vertex_rows
from pcarb.formats.writing.workbook import format_workbook
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance


def write_instance(instance: Instance, path: PathLike) -> list[Path]:
    """Write .sop, .json, .xlsx, or two .csv or .tsv tables, and return the files written.

    Coordinates go into NAME.vertices.csv beside them, or on a sheet. What the format cannot hold
    raises `InputError`, and nothing is written.
    """
    texts = format_instance(instance, Path(path))
    for file, text in texts.items():
        write_text(file, text)
    return list(texts)


def format_instance(instance: Instance, path: Path) -> dict[Path, str | bytes]:
    with errors_naming(path):
        if ending_of(path) == ".xlsx":
            return {path: format_workbook(instance_tables(instance))}
        texts = _format_network(instance, path)
        if instance.coordinates is not None:
            table = vertex_table(path)
            texts[table] = format_rows(vertex_rows(instance), delimiter_for(table))
    return texts


def _format_network(instance: Instance, path: Path) -> dict[Path, str | bytes]:
    match ending_of(path):
        case ".sop":
            return {path: format_sop(instance)}
        case ".json":
            return {path: format_json(instance)}
        case ".csv" | ".tsv":
            tables, files = instance_tables(instance), (path, precedence_table(path))
            parts = zip(files, (tables["arcs"], tables["precedences"]), strict=True)
            return {file: format_rows(rows, delimiter_for(path)) for file, rows in parts}
    raise InputError("the name must end in .sop, .json, .csv, .tsv or .xlsx, with or without .gz")
