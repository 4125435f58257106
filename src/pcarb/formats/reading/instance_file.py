"""Read an instance in any format."""

import os
import pickle
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pcarb.formats.file_names import CONVENTIONS, checksum, files_of, instance_name, is_map
from pcarb.formats.maps.surface import known_crs
from pcarb.formats.public_instances.files import resolve_instance_path
from pcarb.formats.read_options import ReadOptions
from pcarb.formats.reading.network_file import NetworkReader
from pcarb.formats.reading.plausibility import warn_if_misread
from pcarb.formats.reading.precedence_files import (
    no_precedences_warning,
    with_added,
    with_precedence_table,
)
from pcarb.formats.reading.site_files import outside_sites
from pcarb.formats.reading.unread_formats import error_by_ending
from pcarb.formats.report_notes import with_origin, with_report
from pcarb.formats.tables.contents.arc_collector import warn_of_both_directions
from pcarb.formats.tables.contents.arc_table import ArcTable
from pcarb.formats.tables.contents.sites import with_sites
from pcarb.formats.tables.loading.frames import frame_sheet
from pcarb.formats.text import PathLike, errors_naming
from pcarb.problem.errors import InputError, held_warnings, unknown, warn
from pcarb.problem.frames import is_frame
from pcarb.problem.instance import Instance
from pcarb.problem.names import Roots, some
from pcarb.problem.origin import Origin
from pcarb.problem.pieces import reachable_part

_LISTED = 20


def read_instance(
    path: PathLike | Any,
    *,
    precedences: PathLike | Any | None = None,
    root: Roots | None = None,
    convention: str = "as-written",
    cost_seed: int = 0,
    undirected: bool = False,
    cost_column: str | None = None,
    from_column: str | None = None,
    to_column: str | None = None,
    ignore_columns: Sequence[str] = (),
    where: Mapping[str, Hashable] | None = None,
    vertices: PathLike | Any | None = None,
    vertex_column: str | None = None,
    priority_column: str | None = None,
    serve_column: str | None = None,
    reachable_only: bool = False,
    tolerance: float = 0.0,
    crs: str | None = None,
    layer: str | None = None,
) -> Instance:
    """Read a file in any format that pcarb knows, or a pandas or polars frame.

    A name such as "ESC07" stands for that public or demo instance, unless a file has it.
    The instance's `read_report` says how it was read. An ambiguous guess gives an `InputWarning`.

    :param precedences: A file, a frame or a list of pairs, which adds to those that the file holds.
        By default a table of them is looked for beside the file.
    :param root: A name, or a list of sources.
    :param convention: Like `cost_seed`, it affects SOP files only.
    :param ignore_columns: Columns to read the table without.
    :param where: A value for some columns. Only the rows that have them all are read.
    :param vertices: A file or a frame with a row for each. By default that is NAME.vertices.csv
        beside the file, or what the file itself has. It may hold their coordinates.
    :param vertex_column: The column there that has their names.
    :param priority_column: The one by which a lower number precedes every higher one.
    :param serve_column: The one that says yes for those that a tree must have.
    :param reachable_only: Leave out what no path reaches.
    :param tolerance: The distance within which the ends of lines on a map are joined.
    :param crs: The coordinates' system: "degrees", "planar", or a code such as "EPSG:25832".
    :param layer: That of a GeoPackage which has the lines.
    """
    if convention not in CONVENTIONS:
        raise unknown("convention", convention, CONVENTIONS)
    options = ReadOptions(
        *(root, bool(undirected), cost_column, from_column, to_column, ignore_columns or ()),
        *(where or {}, vertex_column, priority_column, serve_column, bool(reachable_only)),
        *(tolerance or 0.0, crs, layer),
    )
    if not (is_frame(path) or isinstance(path, str | os.PathLike)):
        raise InputError(f"read_instance() takes a path or a frame, not {type(path).__name__}")
    path = path if is_frame(path) else resolve_instance_path(Path(path))
    network, source = (None, "the frame") if is_frame(path) else (Path(path), path)
    files = [] if network is None else files_of(network) if precedences is None else [network]
    with held_warnings(f"{source}: ") as doubts:
        instance, hint = _with_its_sites(
            path, vertices, options, Origin(None, convention, cost_seed)
        )
        if network:
            # The names lie scattered among the freed cells, and would hold all that memory.
            parts: dict[str, Any] = instance.arguments() | {"name": instance_name(network)}
            del instance
            packed = pickle.dumps(parts.pop("names"))
            instance = Instance(pickle.loads(packed), **parts)
        if files[1:]:
            instance = with_precedence_table(instance, files[1], "which lies beside it")
        elif isinstance(precedences, str | os.PathLike):
            instance = with_precedence_table(instance, Path(precedences), "as given")
            files = files and [files[0], Path(precedences)]
        elif precedences is not None:
            added = instance.changed(precedences=()).with_precedences(precedences).successors
            instance, files = with_added(instance, added, "given"), []
        warn_if_misread(instance)
        instance = _with_left_out_noted(instance, options)
    if not instance.successors.count:
        warn(no_precedences_warning(files, files[1] if files[1:] else precedences) + hint)
    named = {
        option: Path(file)
        for option, file in (("precedences", precedences), ("vertices", vertices))
        if network and isinstance(file, str | os.PathLike)
    }
    digest = None
    if files and not (is_frame(vertices) and (options.site_columns or is_map(files[0]))):
        digest = options.checksum(checksum(files), files[0], named.get("vertices"))
    companions = {key: os.path.relpath(file, Path(path).parent) for key, file in named.items()}
    instance = with_report(instance, doubts=tuple(doubts))
    return with_origin(instance, checksum=digest, reading=options.text, companions=companions)


def _with_its_sites(
    path: Any, vertices: Any, options: ReadOptions, origin: Origin
) -> tuple[Instance, str]:
    """Also returns what to add to a warning that there are no precedences."""
    network, crs = None if is_frame(path) else Path(path), options.crs and known_crs(options.crs)
    reader = NetworkReader(options, outside_sites(vertices, network, options))
    with errors_naming(network or "the frame"):
        if network is None:
            instance = reader.read_table(ArcTable(frame_sheet(path)))
        else:
            try:
                instance = reader.read_file(network, origin)
            except InputError as error:
                raise error_by_ending(network, error) from None
    instance = _with_ways_back(instance) if options.undirected else instance
    instance = with_sites(instance, reader.sites, options)
    if options.crs:
        in_degrees = bool(crs and crs.is_geographic)
        instance = with_origin(instance, in_degrees=in_degrees, crs=crs and crs.to_string())
    return instance, reader.hint


def _with_left_out_noted(instance: Instance, options: ReadOptions) -> Instance:
    if options.reachable_only:
        whole, instance = instance, reachable_part(instance)
        if lost := [name for name in instance.origin.left_out if name not in whole.origin.left_out]:
            warn(
                f"{len(lost):,} of the {whole.size:,} vertices are not reached, and are left out: "
                f"{some(lost, _LISTED)}"
            )
    return with_report(instance, left_out=some(list(instance.origin.left_out), _LISTED))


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
