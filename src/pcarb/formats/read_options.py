"""What a user says about a network, in place of what its file does not or a reader would guess."""

import json
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field

from pcarb.formats.file_names import joined_checksum
from pcarb.problem.errors import InputError
from pcarb.problem.names import as_text


@dataclass(frozen=True)
class ReadOptions:
    """The arguments with which a user says how to read a network.

    Only the rows count that have the value which `where` gives for each of its columns.
    """

    root: Hashable | None = None
    undirected: bool = False
    cost_column: str | None = None
    from_column: str | None = None
    to_column: str | None = None
    ignore_columns: Sequence[str] = ()
    where: Mapping[str, Hashable] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.where, Mapping):
            raise InputError(f"where maps columns to their values, which {self.where!r} does not")
        ignored = (
            [self.ignore_columns] if isinstance(self.ignore_columns, str) else self.ignore_columns
        )
        object.__setattr__(self, "ignore_columns", tuple(sorted(map(as_text, ignored))))
        where = {as_text(title): as_text(value) for title, value in self.where.items()}
        object.__setattr__(self, "where", dict(sorted(where.items())))

    @property
    def columns(self) -> dict[str, str]:
        """The titles that the user has named, by their role."""
        named = {"from": self.from_column, "to": self.to_column, "cost": self.cost_column}
        return {role: title for role, title in named.items() if title is not None}

    @property
    def text(self) -> str | None:
        """For a record: JSON, or None if the user said nothing."""
        said = vars(self) | {"root": None if self.root is None else as_text(self.root)}
        said = {key: value for key, value in said.items() if value or isinstance(value, str)}
        return json.dumps(said) if said else None

    def checksum(self, of_files: str) -> str:
        """Read in another way, a file is another instance, and not the paper's."""
        return joined_checksum(of_files, self.text) if self.text else of_files
