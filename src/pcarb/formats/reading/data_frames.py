"""What the constructors of `Instance` do with data frames, and with the nodes of a graph."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from pcarb.formats.read_options import ReadOptions
from pcarb.formats.tables.columns.layout import bare_matrix, named_matrix
from pcarb.formats.tables.contents.arc_collector import ArcCollector
from pcarb.formats.tables.contents.arc_table import ArcTable
from pcarb.formats.tables.contents.matrix import add_matrix
from pcarb.formats.tables.contents.network import read_network
from pcarb.formats.tables.contents.precedences import read_pairs
from pcarb.formats.tables.contents.site_table import (
    SiteSource,
    SiteTable,
    sheet_of_nodes,
    sheet_of_sites,
)
from pcarb.formats.tables.contents.sites import with_sites
from pcarb.formats.tables.loading.frames import frame_sheet
from pcarb.formats.text import errors_naming
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.names import Roots, VertexIndex


def from_frame_of_arcs(frame: Any, root: Roots, vertices: Iterable[Hashable] | None) -> Instance:
    listed = None if vertices is None else tuple(vertices)
    with errors_naming("the frame of arcs"):
        instance = read_network(ArcTable(frame_sheet(frame), True, listed or ()), ReadOptions(root))
        if listed is not None and instance.size > len(listed):
            raise InputError(f"an arc names the unknown vertex {instance.names[len(listed)]!r}")
    return instance


def from_frame_of_costs(
    frame: Any, vertices: Sequence[Hashable] | None, mentioned: Sequence[Hashable]
) -> Instance:
    """Columns are matched to rows by their names, which also name the vertices.

    `vertices` renames them in the order of the rows. If the names `mentioned` are only positions,
    the vertices are numbered, as those of an array are.
    """
    with errors_naming("the frame of costs"):
        sheet, arcs = frame_sheet(frame), ArcCollector()
        matrix = named_matrix(sheet) or bare_matrix(sheet, sheet.rows, known=True)
        if matrix is None:
            raise InputError("it must be square, with the same names for its rows and columns")
        own = {cells[0] for _, cells in matrix.rows}
        if vertices is not None and set(vertices) == own:
            for name in vertices:
                arcs.add_vertex(name)
        add_matrix(arcs, matrix)
        instance = arcs.instance([0])[0]
        numbers = range(instance.size)
        if vertices is None and set(mentioned) - own and set(mentioned) <= set(numbers):
            vertices = numbers
        if vertices is not None and len(vertices) != instance.size:
            raise InputError(f"{len(vertices)} names were given for {instance.size} vertices")
    return instance if vertices is None else instance.changed(names=tuple(vertices))


def pairs_in_frame(frame: Any, names: Sequence[Hashable]) -> list[tuple[int, int]]:
    with errors_naming("the frame of precedences"):
        return read_pairs(frame_sheet(frame), VertexIndex(names))


def coordinates_of_nodes(nodes: Mapping[Hashable, Mapping[Any, Any]], instance: Instance) -> Any:
    sheet, source = sheet_of_nodes(nodes), SiteSource("", "the nodes", needed=False)
    if sheet_of_sites({"": sheet}, options := ReadOptions()) is not None:
        with source.faults():
            table = SiteTable.of(sheet, source, options, key=0)
            return with_sites(instance, [table], options).coordinates
    return None
