"""What every reader of a table hands on: a sheet, and what else its format says."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field

from pcarb.formats.tables.columns.directions import Direction
from pcarb.formats.tables.sheet import Sheet


@dataclass(frozen=True)
class ArcTable:
    """A sheet of arcs, with what else its format says of the network.

    `by_row` has the directions that the format itself gives, and `why` says where.
    """

    sheet: Sheet
    is_list: bool = False
    vertices: Iterable[Hashable] = ()
    root: Hashable | None = None
    first_can_be_root: bool = False
    by_row: Mapping[int, Direction] = field(default_factory=dict)
    why: str = ""
    # In an undirected graph, the order of an edge's ends says nothing about the root.
    needs_root: bool = False
    # Whether the format, and no header of the user's, tells which column is which.
    has_fixed_columns: bool = False
    # With the vertices' attributes, which may be their coordinates.
    nodes: Sheet | None = None
