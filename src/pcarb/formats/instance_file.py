"""Read and write instances in the format that a file's name says."""

from dataclasses import replace
from pathlib import Path

from pcarb.formats.csv_instance import format_tables, parse_arcs, parse_precedences
from pcarb.formats.file_names import (
    CONVENTIONS,
    checksum,
    files_of,
    format_of,
    instance_name,
    precedence_table,
    split_name,
)
from pcarb.formats.json_instance import format_json, parse_json
from pcarb.formats.sop import format_sop, parse_sop
from pcarb.formats.text import PathLike, naming, read_text, write_text
from pcarb.problem.errors import InputError, unknown
from pcarb.problem.instance import Instance, Origin


def read_instance(
    path: PathLike,
    *,
    precedences: PathLike | None = None,
    root: str | None = None,
    convention: str = "as-written",
    cost_seed: int = 0,
) -> Instance:
    """Read a .json file, a .csv or .tsv table of arcs, or any other file as SOP.

    `precedences` and `root` are for tables; by default the precedences are looked for beside the
    arcs. `convention` and `cost_seed` affect SOP files only.
    """
    if convention not in CONVENTIONS:
        raise unknown("convention", convention, CONVENTIONS)
    path = Path(path)
    kind = format_of(path) or "sop"
    files = files_of(path) if precedences is None else [path, Path(precedences)]
    with naming(path):
        if kind != "csv" and (precedences is not None or root is not None):
            raise InputError("only a CSV table of arcs takes its precedences or root from outside")
        text = read_text(path)
        if kind == "csv":
            arcs, root_position = parse_arcs(text, root)
        else:
            instance = (
                parse_json(text) if kind == "json" else parse_sop(text, convention, cost_seed)
            )
    if kind == "csv":
        for table in files[1:]:
            with naming(table):
                parse_precedences(read_text(table), arcs)
        instance = arcs.instance(root_position)
    origin = Origin(checksum(files))
    if kind == "sop" and convention == "benchmark":
        origin = replace(origin, convention=convention, cost_seed=cost_seed)
    return replace(instance, name=instance_name(path), origin=origin)


def write_instance(instance: Instance, path: PathLike) -> list[Path]:
    """Write .sop, .json, or two .csv or .tsv tables, and return the files written.

    What the format cannot hold raises `InputError`, and nothing is written.
    """
    texts = format_instance(instance, Path(path))
    for file, text in texts.items():
        write_text(file, text)
    return list(texts)


def format_instance(instance: Instance, path: Path) -> dict[Path, str]:
    with naming(path):
        match format_of(path):
            case "sop":
                return {path: format_sop(instance)}
            case "json":
                return {path: format_json(instance)}
            case "csv":
                delimiter = "\t" if "tsv" in split_name(path)[1].lower() else ","
                arcs, precedences = format_tables(instance, delimiter)
                return {path: arcs, precedence_table(path): precedences}
        raise InputError("the name must end in .sop, .json, .csv or .tsv, with or without .gz")
