"""What a file's name tells: its format, its instance's name, and its companion table."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from pcarb.formats.text import naming

CONVENTIONS = ("as-written", "benchmark")

_FORMATS = {".sop": "sop", ".json": "json", ".csv": "csv", ".tsv": "csv"}
_ARCS = re.compile(r"(?:^|[._ -])(arcs)$", re.IGNORECASE)
_PRECEDENCES = re.compile(r"(?:^|[._ -])precedences$", re.IGNORECASE)


def split_name(path: Path) -> tuple[str, str]:
    """The name without and with only its ending, such as .sop.gz. Other dots are the name's."""
    match = re.search(r"(?<=.)(\.(sop|json|csv|tsv|txt))?(\.gz)?$", path.name, re.IGNORECASE)
    cut = match.start() if match else len(path.name)
    return path.name[:cut], path.name[cut:]


def format_of(path: Path) -> str | None:
    return _FORMATS.get(split_name(path)[1].lower().removesuffix(".gz"))


def instance_name(path: Path) -> str:
    stem = split_name(path)[0]
    if format_of(path) != "csv":
        return stem
    return _ARCS.sub("", stem) or path.resolve().parent.name or stem


def precedence_table(arcs: Path) -> Path:
    """Where the precedences stand beside arcs.csv, NAME.arcs.csv or NAME.csv."""
    stem, ending = split_name(arcs)
    match = _ARCS.search(stem)
    prefix = stem[: match.start(1)] if match else f"{stem}."
    return arcs.with_name(f"{prefix}precedences{ending}")


def is_precedence_table(path: Path) -> bool:
    return format_of(path) == "csv" and bool(_PRECEDENCES.search(split_name(path)[0]))


def files_of(path: Path) -> list[Path]:
    """The file, and its table of precedences if it has one."""
    has_table = format_of(path) == "csv" and precedence_table(path).exists()
    return [path, precedence_table(path)] if has_table else [path]


def checksum(files: Sequence[Path]) -> str:
    """The SHA-256 of one file, or of the checksums of several."""
    digests = []
    for file in files:
        with naming(file), file.open("rb") as stream:
            digests.append(hashlib.file_digest(stream, "sha256").hexdigest())
    return (
        digests[0] if len(digests) == 1 else hashlib.sha256("".join(digests).encode()).hexdigest()
    )


def slug(name: str) -> str:
    """A name made safe for paths and shells. Different names may share one."""
    return re.sub(r"^[.-]|[^A-Za-z0-9._-]", "_", name)[:80]
