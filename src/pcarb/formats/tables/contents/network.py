"""The one path from any sheet to an instance, which has no precedences yet."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from pcarb.formats.read_options import ReadOptions
from pcarb.formats.report_notes import with_roots_noted
from pcarb.formats.tables.columns.layout import CostMatrix, layout_of
from pcarb.formats.tables.contents.arc_collector import ArcCollector
from pcarb.formats.tables.contents.arc_list import ListFacts, add_list
from pcarb.formats.tables.contents.arc_table import ArcTable
from pcarb.formats.tables.contents.matrix import add_matrix
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.names import listed
from pcarb.problem.origin import Origin
from pcarb.problem.read_report import ReadReport


def read_network(
    table: ArcTable, options: ReadOptions, listed_names: Collection[set[str]] = ()
) -> Instance:
    """`listed_names` has the values of each column of the table of vertices."""
    if not table.sheet.rows:
        raise InputError("the table is empty")
    layout, arcs = layout_of(table.sheet, options, table.is_list), ArcCollector()
    for name in table.vertices:
        arcs.add_vertex(name)
    if isinstance(layout, CostMatrix):
        add_matrix(arcs, layout)
        direction = "a matrix, whose rows have the arcs that leave a vertex"
        table, facts = (
            replace(table, first_can_be_root=True),
            ListFacts(ReadReport(direction=direction)),
        )
    else:
        facts = add_list(arcs, layout, table, options, listed_names)
    roots, why = _roots(arcs, table, options, facts.roots)
    instance, remarks = arcs.instance(roots)
    rows = (*layout.sheet.remarks, *facts.read_report.rows, *remarks)
    instance = instance.changed(
        origin=Origin(
            read_report=replace(facts.read_report, rows=rows), extra_columns=facts.extra_columns
        ),
        optional=np.isin(np.arange(instance.size), facts.optional),
    )
    return with_roots_noted(instance, why)


def _roots(
    arcs: ArcCollector, table: ArcTable, options: ReadOptions, stated: Sequence[int]
) -> tuple[Sequence[int], str]:
    if options.root is not None:
        return [arcs.find(name, "the root is the ") for name in listed(options.root)], "as given"
    if stated or table.root is not None:
        return stated or [arcs.find(table.root, "the root is the ")], "as the file says"
    if table.needs_root:
        raise InputError("an undirected graph does not tell the root: name it with --root")
    candidates = arcs.never_entered()
    if len(candidates) == 1:
        return [arcs.find(candidates[0])], "the only vertex that no row leads to"
    if table.first_can_be_root:
        return [0], "the first vertex"
    cause = f"none enters {candidates[0]!r} or {candidates[1]!r}" if candidates else None
    raise InputError(
        f"the arcs do not tell the root, as {cause or 'they enter every vertex'}: "
        "name it with --root, which can be repeated, or in a column 'root'"
    )
