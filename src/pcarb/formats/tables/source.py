"""What every reader of a table hands on: a sheet, and what else its format says."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field

from pcarb.formats.tables.meaning import Ways
from pcarb.formats.tables.sheet import Sheet


@dataclass(frozen=True)
class Network:
    """`ways` has, by row, those that the format itself says do not just run forward, and `why`."""

    sheet: Sheet
    is_list: bool = False
    vertices: Iterable[Hashable] = ()
    root: Hashable | None = None
    first_can_be_root: bool = False
    ways: Mapping[int, Ways] = field(default_factory=dict)
    why: str = ""
    # In an undirected graph, the order of an edge's ends says nothing about the root.
    needs_root: bool = False
    # Whether the format, and no header of the user's, tells which column is which.
    has_own_columns: bool = False
    # With the vertices' attributes, which may be their coordinates.
    nodes: Sheet | None = None
