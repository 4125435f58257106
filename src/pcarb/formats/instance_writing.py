"""Write an instance in the format that a file's name says."""

from pathlib import Path

from pcarb.formats.csv_files import format_tables, format_vertices
from pcarb.formats.file_names import (
    delimiter_for,
    ending_of,
    precedence_table,
    vertex_table,
)
from pcarb.formats.json_instance import format_json
from pcarb.formats.sop import format_sop
from pcarb.formats.text import PathLike, naming, write_text
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance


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
