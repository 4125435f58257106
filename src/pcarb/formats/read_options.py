"""What a user says about a network, in place of what its file does not or a reader would guess."""

import json
import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path

from pcarb.formats.file_names import checksum, is_map, joined_checksum, parts_of, sites_beside
from pcarb.problem.errors import InputError
from pcarb.problem.names import Roots, as_text, listed


@dataclass(frozen=True)
class ReadOptions:
    """The arguments with which a user says how to read a network, as `read_instance` has them."""

    root: Roots | None = None
    undirected: bool = False
    cost_column: str | None = None
    from_column: str | None = None
    to_column: str | None = None
    ignore_columns: Sequence[str] = ()
    where: Mapping[str, Hashable] = field(default_factory=dict)
    vertex_column: str | None = None
    priority_column: str | None = None
    serve_column: str | None = None
    reachable_only: bool = False
    tolerance: float = 0.0
    crs: str | None = None
    layer: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.where, Mapping):
            raise InputError(f"where maps columns to their values, which {self.where!r} does not")
        if not (isinstance(self.tolerance, Real) and 0 <= float(self.tolerance) < math.inf):
            raise InputError(f"the tolerance is a distance of 0 or more, not {self.tolerance!r}")
        ignored = (
            [self.ignore_columns] if isinstance(self.ignore_columns, str) else self.ignore_columns
        )
        where = {as_text(title): as_text(value) for title, value in self.where.items()}
        roots = list(dict.fromkeys(listed(self.root)))
        vars(self).update(
            root=roots if roots[1:] else roots[0] if roots else None,
            ignore_columns=tuple(sorted(map(as_text, ignored))),
            where=dict(sorted(where.items())),
            tolerance=float(self.tolerance),
        )

    @property
    def columns(self) -> dict[str, str]:
        """The titles that the user has named in the table of arcs, by their role."""
        return _named({"from": self.from_column, "to": self.to_column, "cost": self.cost_column})

    @property
    def site_columns(self) -> dict[str, str]:
        """Likewise, in the table of vertices."""
        titles = self.vertex_column, self.priority_column, self.serve_column
        return _named(dict(zip(("vertex", "priority", "serve"), titles, strict=True)))

    @property
    def text(self) -> str | None:
        """For a record: JSON, or None if the user said nothing."""
        roots = list(map(as_text, listed(self.root)))
        said = vars(self) | {"root": roots[0] if len(roots) == 1 else roots}
        said = {key: value for key, value in said.items() if value or isinstance(value, str)}
        return json.dumps(said) if said else None

    def site_files(self, network: Path, vertices: Path | None) -> list[Path]:
        """The table of vertices, if it decides more than where they are drawn."""
        table = vertices or sites_beside(network)
        decides = table and (self.priority_column or self.serve_column or is_map(network))
        return [table, *parts_of(table)] if table and decides else []

    def checksum(self, of_files: str, network: Path, vertices: Path | None) -> str:
        """Read in another way, a file is another instance, and not the paper's."""
        others = [*parts_of(network), *self.site_files(network, vertices)]
        digest = joined_checksum(of_files, checksum(others)) if others else of_files
        return joined_checksum(digest, self.text) if self.text else digest


def _named(titles: Mapping[str, str | None]) -> dict[str, str]:
    return {role: title for role, title in titles.items() if title is not None}
