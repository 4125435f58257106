"""From the names and patterns in a config to instance files."""

import glob
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from pcarb.formats.file_names import (
    checksum,
    ending_of,
    files_of,
    format_of,
    instance_name,
    is_precedence_table,
    joined_checksum,
    misnamed_precedences,
    readable,
    sites_beside,
)
from pcarb.formats.public_instances.catalog import CatalogEntry, catalog, entry_with
from pcarb.formats.public_instances.files import DOWNLOADS, demo_files, public_file
from pcarb.problem.errors import InputError, warn
from pcarb.problem.names import counting_order
from pcarb.study.instances.generated import generated_instances

Selector = str | Mapping[str, Any]

# A folder may also hold the workbook or graph from which such a file was saved.
_PLAIN = (".sop", ".json", ".csv", ".tsv")
_UNREAD = (".xls", ".xlsb", ".ods", ".gml", ".gexf", ".net", ".dot", ".mtx", ".zip", ".feather")


@dataclass(frozen=True)
class InstanceSource:
    """An instance of a study. Instances of one `group` share a table."""

    name: str
    group: str
    path: Path
    checksum: str
    downloaded: bool = False
    precedences: Path | None = None
    vertices: Path | None = None
    # The arguments of its generator.
    values: Mapping[str, Any] = field(default_factory=dict)


def select_instances(
    selectors: Iterable[Selector], public_folder: Path | None
) -> list[InstanceSource]:
    chosen: dict[str, InstanceSource] = {}
    for selector in selectors:
        for source in _select(selector, public_folder):
            other = chosen.setdefault(source.name, source)
            if other.path.resolve() != source.path.resolve():
                raise InputError(
                    f"two instances are named {source.name!r}: {other.path} and {source.path}"
                )
    return list(chosen.values())


def with_tables(
    sources: list[InstanceSource], tables_of: Callable[[str], list[Path | None]]
) -> list[InstanceSource]:
    """With the precedences and vertices that the config names for each. Those are no networks."""
    tables = {source.name: tables_of(source.name) for source in sources}
    used, chosen = {table.resolve() for own in tables.values() for table in own if table}, []
    for source in sources:
        precedences, vertices = tables[source.name]
        if source.path.resolve() in used:
            continue
        if precedences:
            own = source.checksum if source.downloaded else checksum([source.path])
            source = replace(source, checksum=joined_checksum(own, checksum([precedences])))
        chosen.append(replace(source, precedences=precedences, vertices=vertices))
    return chosen


def _select(selector: Selector, public_folder: Path | None) -> list[InstanceSource]:
    if not isinstance(selector, str):
        return [
            InstanceSource(name, selector["generate"], file, checksum([file]), values=values)
            for name, file, values in generated_instances(selector)
        ]
    demo = demo_files()
    if selector == "demo":
        return [_local(file) for file in demo]
    in_set = [
        entry
        for entry in catalog()
        if selector in ("public", entry.suite) or (selector == "comparable" and entry.comparable)
    ]
    files = [] if in_set else _files(selector)
    files = files or [file for file in demo if selector == instance_name(file)]
    if files:
        return [_local(file) for file in files]
    entries = in_set or [entry for entry in catalog() if fnmatchcase(entry.name, selector)]
    if not entries:
        raise InputError(
            f"instances: {selector!r} matches no file, no public or demo instance, and no set "
            "(demo, public, comparable, tsplib, soplib, compilers)"
        )
    return [_public(entry, public_folder) for entry in entries]


def _files(selector: str) -> list[Path]:
    path = Path(selector).expanduser()
    if path.is_file():
        return [path]
    if path.is_dir():
        files = _in_folder(path)
    else:
        files = [Path(match) for match in glob.glob(str(path), recursive=True)]  # noqa: PTH207
    coordinates = set(map(sites_beside, files))
    files = [file for file in files if file.is_file() and file not in coordinates]
    files.sort(key=lambda file: counting_order(str(file)))
    arcs = [file for file in files if not is_precedence_table(file)]
    companions = {table for file in arcs for table in files_of(file)}
    if stray := min(set(files) - companions, default=None):
        meant = [file.name for file in arcs if misnamed_precedences(file) == stray]
        hint = f"; is it meant for {meant[0]}?" if meant else ""
        raise InputError(f"{stray} holds precedences, but no network has the matching name{hint}")
    return arcs


def _in_folder(folder: Path) -> list[Path]:
    # Office keeps a file that starts with ~$ beside one that is open.
    files = [file for file in sorted(folder.iterdir()) if not file.name.startswith((".", "~$"))]
    plain = {instance_name(file): file for file in files if ending_of(file) in _PLAIN}
    chosen = []
    maps = [file for file in files if format_of(file) in ("geojson", "gis")]
    # Beside other networks, a map is more likely a plan or a background than one of them.
    if any(
        map(
            format_of,
            {*files} - {*maps, *map(sites_beside, maps), *filter(is_precedence_table, files)},
        )
    ):
        files = [file for file in files if file not in maps]
        for file in maps:
            warn(f"{file} is left out of its folder; to solve it, list it under instances")
    for file in files:
        if ending_of(file) in _PLAIN or (format_of(file) and instance_name(file) not in plain):
            chosen.append(file)
        elif format_of(file):
            warn(f"{file} is left out, since {plain[instance_name(file)].name} has the same name")
        elif file.suffix.lower() in _UNREAD and not is_precedence_table(file):
            warn(f"{file} is left out, since its ending names no format that pcarb reads")
    return chosen


def _local(file: Path) -> InstanceSource:
    digest = checksum(files_of(file))
    entry = entry_with(digest)
    return InstanceSource(
        instance_name(file),
        entry.suite if entry else readable(file.resolve().parent.name),
        file,
        digest,
    )


def _public(entry: CatalogEntry, folder: Path | None) -> InstanceSource:
    file = public_file(entry, folder)
    is_download = file == DOWNLOADS / entry.relative_path
    return InstanceSource(entry.name, entry.suite, file, entry.checksum, downloaded=is_download)
