"""Read an instance in any format."""

import os
import pickle
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pcarb.formats.file_names import (
    CONVENTIONS,
    checksum,
    files_of,
    instance_name,
)
from pcarb.formats.graph_files.dimacs import parse_dimacs
from pcarb.formats.graph_files.edge_lists import parse_table, parse_tntp
from pcarb.formats.graph_files.graphml import parse_graphml
from pcarb.formats.graph_files.json_instance import parse_json
from pcarb.formats.graph_files.sop import parse_sop
from pcarb.formats.public_instances.files import resolve_instance_path
from pcarb.formats.read_options import ReadOptions
from pcarb.formats.reading.companion_tables import (
    no_precedences_warning,
    with_added,
    with_coordinates,
    with_precedence_table,
    with_report,
    with_source_noted,
)
from pcarb.formats.reading.format_detection import binary_format, text_format
from pcarb.formats.reading.plausibility import warn_if_misread
from pcarb.formats.tables.contents.arc_collector import warn_of_both_directions
from pcarb.formats.tables.contents.arc_table import ArcTable
from pcarb.formats.tables.contents.coordinates import coordinates_if_any, has_coordinates
from pcarb.formats.tables.contents.network import read_network
from pcarb.formats.tables.contents.precedences import read_pairs
from pcarb.formats.tables.loading.frames import frame_sheet, parse_parquet
from pcarb.formats.tables.loading.workbook import (
    parse_workbook,
    sheet_of_arcs,
    sheet_of_precedences,
)
from pcarb.formats.tables.sheet import Sheet
from pcarb.formats.text import PathLike, decode, errors_naming, read_bytes
from pcarb.problem.errors import InputError, held_warnings, unknown, warn
from pcarb.problem.frames import is_frame
from pcarb.problem.instance import Instance, Origin
from pcarb.problem.names import VertexIndex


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
    vertices: PathLike | Any | None = None,
) -> Instance:
    """Read a file in any format that pcarb knows, or a pandas or polars frame.

    A name such as "ESC07" stands for that public or demo instance, unless a file has it.
    The instance's `read_report` says how it was read. An ambiguous guess gives an `InputWarning`.

    :param precedences: A file, a frame or a list of pairs, which adds to those that the file holds.
        By default a table of them is looked for beside the file.
    :param convention: Like `cost_seed`, it affects SOP files only.
    :param ignore_columns: Columns to read the table without.
    :param where: A value for some columns. Only the rows that have them all are read.
    :param vertices: A file or a frame with their names and coordinates. By default these are taken
        from NAME.vertices.csv beside the file, or from the file itself.
    """
    if convention not in CONVENTIONS:
        raise unknown("convention", convention, CONVENTIONS)
    columns = cost_column, from_column, to_column, ignore_columns or ()
    options = ReadOptions(root, bool(undirected), *columns, where or {})
    if not (is_frame(path) or isinstance(path, str | os.PathLike)):
        raise InputError(f"read_instance() takes a path or a frame, not {type(path).__name__}")
    path = path if is_frame(path) else resolve_instance_path(Path(path))
    source = "the frame" if is_frame(path) else path
    files = [] if is_frame(path) else files_of(Path(path)) if precedences is None else [Path(path)]
    network = files[0] if files else None
    with held_warnings(f"{source}: ") as doubts:
        with errors_naming(source):
            if files:
                instance, hint = _read_file(files[0], options, Origin(None, convention, cost_seed))
                # The names lie scattered among the freed cells, and would hold all that memory.
                parts: dict[str, Any] = instance.arguments() | {"name": instance_name(files[0])}
                del instance
                packed = pickle.dumps(parts.pop("names"))
                instance = Instance(pickle.loads(packed), **parts)
            else:
                instance, hint = read_network(ArcTable(frame_sheet(path)), options), ""
        instance = _with_ways_back(instance) if undirected else instance
        if files[1:]:
            instance = with_precedence_table(instance, files[1], "which lies beside it")
        elif isinstance(precedences, str | os.PathLike):
            instance = with_precedence_table(instance, Path(precedences), "as given")
            files = files and [files[0], Path(precedences)]
        elif precedences is not None:
            added = instance.changed(precedences=()).with_precedences(precedences).successors
            instance, files = with_added(instance, added, "given"), []
        instance = with_coordinates(instance, vertices, network)
        warn_if_misread(instance)
    if not instance.successors.count:
        warn(no_precedences_warning(files, files[1] if files[1:] else precedences) + hint)
    digest = options.checksum(checksum(files)) if files else None
    origin = with_report(instance, doubts=tuple(doubts)).origin
    companions = {
        option: os.path.relpath(file, network.parent)
        for option, file in (("precedences", precedences), ("vertices", vertices))
        if network and isinstance(file, str | os.PathLike)
    }
    origin = replace(origin, checksum=digest, reading=options.text, companions=companions)
    return instance.changed(origin=origin)


def _read_file(path: Path, options: ReadOptions, origin: Origin) -> tuple[Instance, str]:
    """Also returns what to add to a warning that there are no precedences."""
    data = read_bytes(path)
    kind = binary_format(path, data)
    if kind == "workbook":
        return _read_workbook(parse_workbook(data), options)
    if kind == "parquet":
        return read_network(ArcTable(parse_parquet(data)), options), ""
    text = decode(data)
    del data
    match kind := text_format(path, text):
        case "tsplib":
            instance = parse_sop(text, origin.convention, origin.cost_seed)
            if origin.convention == "benchmark":
                instance = instance.changed(origin=origin)
            return _as_stated(instance, options, "the first vertex"), ""
        case "json":
            return _as_stated(parse_json(text), options, "as the file says"), ""
        case "dimacs":
            network, options = parse_dimacs(text), ReadOptions(options.root, options.undirected)
        case "graphml":
            network = parse_graphml(text)
        case "tntp":
            network = parse_tntp(text)
        case _:
            network = parse_table(text, is_list=kind == "edgelist")
    return read_network(network, options), ""


def _as_stated(instance: Instance, options: ReadOptions, why: str) -> Instance:
    """Of a format that leaves nothing to guess."""
    if options.root is not None:
        instance, why = instance.with_root(options.root), "as given"
    count, root = instance.successors.count, instance.names[instance.root]
    return with_report(
        instance, root=f"{root!r}, {why}", precedences=f"{count} in the file" if count else "none"
    )


def _read_workbook(sheets: dict[str, Sheet], options: ReadOptions) -> tuple[Instance, str]:
    title = sheet_of_arcs(sheets, options)
    with errors_naming(f"sheet {title!r}"):
        sheet = replace(sheets.pop(title), remarks=(f"the arcs are on the sheet {title!r}",))
        instance = read_network(ArcTable(sheet), options)
    vertices = VertexIndex(instance.names)
    if (other := sheet_of_precedences(sheets, vertices)) is not None:
        with errors_naming(f"sheet {other!r}"):
            ordered = instance.with_pairs(read_pairs(sheets.pop(other), vertices))
        instance = with_source_noted(instance, ordered, f"on the sheet {other!r}")
    if placed := next((title for title in sheets if has_coordinates(sheets[title])), None):
        source = f"on the sheet {placed!r}"
        if (points := coordinates_if_any(sheets.pop(placed), instance.names, source)) is not None:
            instance = with_report(instance.changed(coordinates=points), coordinates=source)
    unread = ", ".join(map(repr, sheets))
    return instance, unread and f". To have one of the sheets {unread} read, call it precedences"


def _with_ways_back(instance: Instance) -> Instance:
    """An arc that the file itself gives keeps its cost."""
    tails, heads, costs = instance.tails, instance.heads, instance.costs
    back = instance.costs_between(heads, tails)
    added = back == np.inf
    if added.any() and (back < costs).any():
        arc = np.argmax(back < costs)
        warn_of_both_directions(instance.names[tails[arc]], instance.names[heads[arc]])
    ends = np.append(tails, heads[added]), np.append(heads, tails[added])
    both = instance.changed(tails=ends[0], heads=ends[1], costs=np.append(costs, costs[added]))
    return with_report(both, direction="each row goes both ways, as asked")
