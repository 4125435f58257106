"""The catalog of the paper's 116 public benchmark files."""

import csv
from dataclasses import dataclass
from functools import cache

from pcarb.bundled_files import INSTANCES


@dataclass(frozen=True)
class CatalogEntry:
    """One public file. `comparable` says that it is the very instance that the paper solved."""

    suite: str
    name: str
    size: int
    comparable: bool
    checksum: str
    url: str

    @property
    def relative_path(self) -> str:
        return f"{self.suite}/{self.name}.sop"


@cache
def catalog() -> tuple[CatalogEntry, ...]:
    with (INSTANCES / "catalog.csv").open(encoding="utf-8") as table:
        _, *rows = csv.reader(table)
    return tuple(
        CatalogEntry(suite, name, int(size), comparable == "true", checksum, url)
        for suite, name, size, comparable, checksum, url in rows
    )


def entry_with(checksum: str | None) -> CatalogEntry | None:
    return next((entry for entry in catalog() if entry.checksum == checksum), None)
