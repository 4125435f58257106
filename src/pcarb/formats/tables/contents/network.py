"""The one path from any sheet to an instance, which has no precedences yet."""

from collections.abc import Hashable
from dataclasses import replace

from pcarb.formats.read_options import ReadOptions
from pcarb.formats.tables.columns.layout import CostMatrix, layout_of
from pcarb.formats.tables.contents.arc_collector import ArcCollector
from pcarb.formats.tables.contents.arc_list import add_list
from pcarb.formats.tables.contents.arc_table import ArcTable
from pcarb.formats.tables.contents.coordinates import coordinates_if_any
from pcarb.formats.tables.contents.matrix import add_matrix
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance, Origin
from pcarb.problem.read_report import ReadReport


def read_network(table: ArcTable, options: ReadOptions) -> Instance:
    if not table.sheet.rows:
        raise InputError("the table is empty")
    layout, arcs = layout_of(table.sheet, options, table.is_list), ArcCollector()
    for name in table.vertices:
        arcs.add_vertex(name)
    if isinstance(layout, CostMatrix):
        add_matrix(arcs, layout)
        read_report = ReadReport(direction="a matrix, whose rows have the arcs that leave a vertex")
        table, own = replace(table, first_can_be_root=True), None
    else:
        read_report, stated, own = add_list(arcs, layout, table, options)
        table = table if stated is None else replace(table, root=stated)
    root, why = _root(arcs, table, options.root)
    rows = (*layout.sheet.remarks, *read_report.rows, *arcs.remarks())
    read_report = replace(read_report, root=f"{arcs.names[root]!r}, {why}", rows=rows)
    points = coordinates_if_any(table.nodes, arcs.names, "of the nodes")
    origin = Origin(read_report=read_report, extra_columns=own)
    return replace(arcs.instance(root), origin=origin, coordinates=points)


def _root(arcs: ArcCollector, table: ArcTable, given: Hashable | None) -> tuple[int, str]:
    for name, why in ((given, "as given"), (table.root, "as the file says")):
        if name is not None:
            return arcs.find(name, "the root is the "), why
    if table.needs_root:
        raise InputError("an undirected graph does not tell the root: name it with --root")
    candidates = arcs.never_entered()
    if len(candidates) == 1:
        return arcs.find(candidates[0]), "the only vertex that no row leads to"
    if table.first_can_be_root:
        return 0, "the first vertex"
    cause = f"none enters {candidates[0]!r} or {candidates[1]!r}" if candidates else None
    raise InputError(
        f"the arcs do not tell the root, as {cause or 'they enter every vertex'}: "
        "name it with --root, or in a column 'root'"
    )
