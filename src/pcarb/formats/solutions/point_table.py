"""An LP's solution as a table with a row for each variable that is not 0."""

from collections.abc import Hashable
from pathlib import Path

from pcarb.formats.file_names import delimiter_for
from pcarb.formats.tables.loading.delimited import format_rows
from pcarb.formats.text import PathLike, write_text

NamedPoint = dict[str, dict[tuple[Hashable, ...], float]]


def asks_for_point(path: PathLike, relaxation: str) -> bool:
    """The level `root` has a tree too, so there the name must end as point.csv does."""
    stem, _, ending = Path(path).name.lower().removesuffix(".gz").rpartition(".")
    can_hold = ending in ("csv", "tsv", "png", "svg", "pdf")
    return can_hold and (relaxation == "lp" or (relaxation == "root" and stem.endswith("point")))


def write_point(point: NamedPoint, path: PathLike) -> None:
    """Each variable's key is a tuple, whose parts get a column each."""
    listed = [(name, key, value) for name, own in point.items() for key, value in own.items()]
    width = max([2, *(len(key) for _, key, _ in listed)])
    rows = ([name, *[*key, *[""] * width][:width], value] for name, key, value in listed)
    header = ["variable", *(f"index_{place + 1}" for place in range(width)), "value"]
    write_text(path, format_rows([header, *rows], delimiter_for(Path(path))))
