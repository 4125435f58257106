"""What a file's name tells: its format, its instance's name, and its table of precedences."""

import difflib
import hashlib
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from pcarb.formats.text import decode, errors_naming, read_bytes
from pcarb.problem.errors import InputError
from pcarb.problem.names import as_text

CONVENTIONS = ("as-written", "benchmark")

_FORMATS = {
    **dict.fromkeys((".sop", ".atsp", ".tsp"), "tsplib"),
    **dict.fromkeys((".csv", ".tsv"), "table"),
    **dict.fromkeys((".edgelist", ".edges"), "edgelist"),
    **dict.fromkeys((".xlsx", ".xlsm"), "workbook"),
    **dict.fromkeys((".gpkg", ".shp"), "gis"),
    ".geojson": "geojson",
    ".json": "json",
    ".parquet": "parquet",
    ".gr": "dimacs",
    ".tntp": "tntp",
    ".graphml": "graphml",
}
_ENDING = re.compile(rf"(?<=.)({'|'.join(map(re.escape, [*_FORMATS, '.txt']))})?(\.gz)?$", re.I)
_OF_TABLES = ("table", "edgelist", "workbook", "parquet", None)
_ARCS = re.compile(r"(?:^|[._ -])(arcs)$", re.IGNORECASE)
_NODE_FILES = {
    r"(.*)link\.csv": r"node\.csv",
    r"(.*)_net\.(tntp|txt)": r"_nodes?\.(tntp|txt|geojson)",
}
_GEOJSON = re.compile(r'"type"\s*:\s*"Feature(Collection)?"')
_PRECEDENCES = re.compile(r"(?:^|[._ -])precedences$", re.IGNORECASE)


def split_name(path: Path) -> tuple[str, str]:
    """The name without and with only its ending, such as .sop.gz. Other dots are the name's."""
    match = _ENDING.search(path.name)
    cut = match.start() if match else len(path.name)
    return path.name[:cut], path.name[cut:]


def ending_of(path: Path) -> str:
    return split_name(path)[1].lower().removesuffix(".gz")


def format_of(path: Path) -> str | None:
    return _FORMATS.get(ending_of(path))


def delimiter_for(path: Path) -> str:
    return "\t" if ending_of(path) == ".tsv" else ","


def instance_name(path: Path) -> str:
    stem = split_name(path)[0]
    if format_of(path) in _OF_TABLES[:-1]:
        stem = _ARCS.sub("", stem) or path.resolve().parent.name or stem
    return readable(stem)


def readable(name: str) -> str:
    """A file's name as text, though the locale could not decode it."""
    try:
        return name.encode().decode()
    except UnicodeEncodeError:
        return os.fsencode(name).decode(errors="replace")


def precedence_table(arcs: Path) -> Path:
    """The usual name of the precedences beside arcs.csv, NAME.arcs.csv or NAME.csv."""
    return _table_beside(arcs, "precedences")


def vertex_table(arcs: Path) -> Path:
    """Likewise, of the vertices' coordinates."""
    return _table_beside(arcs, "vertices")


def sites_beside(network: Path) -> Path | None:
    """The table of vertices that lies there under our name for it, or that of GMNS or TNTP."""
    if not network.is_file():
        return None
    if (usual := vertex_table(network)).is_file():
        return usual
    name = network.name.lower()
    for theirs, nodes in _NODE_FILES.items():
        if match := re.fullmatch(theirs, name):
            pattern = re.escape(match[1]) + nodes
            return next(
                (f for f in _beside(network, "node") if re.fullmatch(pattern, f.name.lower())), None
            )
    return None


def parts_of(path: Path) -> list[Path]:
    """The other files of a Shapefile that bear on its content."""
    endings = (".dbf", ".DBF", ".prj", ".PRJ", ".cpg", ".CPG") if ending_of(path) == ".shp" else ()
    return [part for part in map(path.with_suffix, endings) if part.is_file()]


def is_map(path: Path) -> bool:
    """Whether it has lines or points, as a GIS saves them."""
    if format_of(path) == "json" and path.is_file():
        with errors_naming(path):
            return looks_like_geojson(decode(read_bytes(path)))
    return format_of(path) in ("gis", "geojson")


def looks_like_geojson(text: str) -> bool:
    return bool(re.match(r"\s*\{", text) and _GEOJSON.search(text))


def _table_beside(arcs: Path, content: str) -> Path:
    stem, ending = split_name(arcs)
    match = _ARCS.search(stem)
    prefix = stem[: match.start(1)] if match else f"{stem}."
    return arcs.with_name(f"{prefix}{content}{ending if format_of(arcs) == 'table' else '.csv'}")


def is_precedence_table(path: Path) -> bool:
    return format_of(path) in _OF_TABLES and bool(_PRECEDENCES.search(split_name(path)[0]))


def files_of(path: Path) -> list[Path]:
    """The file, and its table of precedences if it has one.

    That may be in another letter case or format. SOP and JSON files hold their own.
    """
    if ending_of(path) in (".sop", ".json") or not path.is_file():
        return [path]
    usual, own = precedence_table(path), _key(_ARCS.sub("", split_name(path)[0]))
    if format_of(path) == "table" and usual.exists():
        return [path, usual]
    tables = [
        file
        for file in _beside(path, "precedences")
        if is_precedence_table(file) and _key(_PRECEDENCES.sub("", split_name(file)[0])) == own
    ]
    tables = [file for file in tables if ending_of(file) == ending_of(path)] or tables
    if len(tables) > 1:
        raise InputError(
            f"{path}: both {tables[0].name} and {tables[1].name} could hold its precedences; "
            "remove one, or name it with --precedences"
        )
    return [path, *tables]


def misnamed_precedences(path: Path) -> Path | None:
    """A file beside this one that may have been meant to hold its precedences."""
    own = _key(_ARCS.sub("", split_name(path)[0]))

    def likeness(file: Path) -> float:
        stem = _key(file.name.rpartition(".")[0] or file.name)
        word = r"pr[eé][cs]|order|constraint|depend"
        if stem.startswith(own) and re.search(word, stem.removeprefix(own)):
            return 1.0
        rest = stem.replace(own, "", 1)
        if difflib.SequenceMatcher(None, rest, "precedences").ratio() > 0.7:
            return 0.9
        return difflib.SequenceMatcher(None, stem, f"{own}.precedences").ratio() * ("prec" in stem)

    beside = _beside(path, "")
    owners = {_key(_ARCS.sub("", split_name(f)[0])) for f in beside if not is_precedence_table(f)}
    free = [
        file
        for file in beside
        if file.name != path.name
        and not (
            is_precedence_table(file)
            and _key(_PRECEDENCES.sub("", split_name(file)[0])) in owners - {own}
        )
    ]
    best = max(free, key=likeness, default=None)
    return best if best and likeness(best) > 0.75 else None


def checksum(files: Sequence[Path]) -> str:
    """The SHA-256 of one file, or of the checksums of several."""
    digests = []
    for file in files:
        with errors_naming(file), file.open("rb") as stream:
            digests.append(hashlib.file_digest(stream, "sha256").hexdigest())
    return digests[0] if len(digests) == 1 else joined_checksum(*digests)


def joined_checksum(*parts: str) -> str:
    return hashlib.sha256("".join(parts).encode()).hexdigest()


def slug(name: str) -> str:
    """A name made safe for paths and shells. Different names may share one."""
    return re.sub(r"^[.-]|[^A-Za-z0-9._-]", "_", name)[:80]


def _key(stem: str) -> str:
    return as_text(stem).casefold()


def _beside(path: Path, part: str) -> list[Path]:
    with suppress(OSError):
        with os.scandir(path.parent) as entries:
            names = [e.name for e in entries if part in e.name.lower() and e.is_file()]
        return [path.with_name(name) for name in sorted(names)]
    return []
