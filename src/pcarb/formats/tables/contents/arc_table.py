"""What every reader of a table hands on: a sheet, and what else its format says."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from pcarb.formats.tables.columns.directions import Direction
from pcarb.formats.tables.contents.site_table import Points
from pcarb.formats.tables.sheet import Sheet


@dataclass(frozen=True)
class ArcTable:
    """A sheet of arcs, with what else its format says of the network.

    The format may give directions `by_row`, or make all rows `two_way` of which no column says
    otherwise. `why` says where.
    """

    sheet: Sheet
    is_list: bool = False
    vertices: Iterable[Hashable] = ()
    root: Hashable | None = None
    first_can_be_root: bool = False
    by_row: Mapping[int, Direction] = field(default_factory=dict)
    two_way: bool = False
    why: str = ""
    # In an undirected graph, the order of an edge's ends says nothing about the root.
    needs_root: bool = False
    # Whether the format, and no header of the user's, tells which column is which.
    has_fixed_columns: bool = False
    # With the vertices' names first, and then their attributes.
    nodes: Sheet | None = None
    # Of lines on a map: each row's points, and the share of its stated cost that it takes.
    shapes: Sequence[Points] = ()
    shares: Sequence[float] = ()
