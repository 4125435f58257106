"""Join a table of vertices to a network: their places, their priorities, and which to serve."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.read_options import ReadOptions
from pcarb.formats.report_notes import with_origin, with_report, with_source_noted
from pcarb.formats.tables.cells import CodedColumn
from pcarb.formats.tables.columns.directions import as_flag
from pcarb.formats.tables.columns.vertex_key import chosen_key
from pcarb.formats.tables.contents.site_table import DEGREES, SiteTable
from pcarb.formats.tables.names import name_in
from pcarb.formats.tables.numbers import is_number, numbers_or_nan
from pcarb.problem.errors import InputError, warn
from pcarb.problem.instance import Instance
from pcarb.problem.names import VertexIndex, as_text, some

Values = NDArray[np.float64]

_MORE_FLAGS = {"t": True, "x": True, "on": True, "f": False, "off": False, "": False}


def with_sites(instance: Instance, tables: Sequence[SiteTable], options: ReadOptions) -> Instance:
    """A later table overrules an earlier one, and the last has the columns that the user named."""
    if options.site_columns and not tables:
        flag = f"--{next(iter(options.site_columns))}-column"
        raise InputError(f"{flag} names a column of the table of vertices; give it with --vertices")
    for table in tables:
        with table.source.faults():
            instance = _joined(instance, table, options if table is tables[-1] else ReadOptions())
    if instance.coordinates is not None and len(
        lost := np.flatnonzero(np.isnan(instance.coordinates[:, 0]))
    ):
        warn(
            f"{len(lost)} of the vertices have no coordinates, such as {instance.names[lost[0]]!r}"
        )
    return instance


def _joined(instance: Instance, table: SiteTable, options: ReadOptions) -> Instance:
    priorities, served = np.full((2, len(table.body)), np.nan)
    if options.priority_column:
        priorities = numbers_or_nan(table.body[table.column(options.priority_column, "priority")])
    if options.serve_column:
        served = table.body[table.column(options.serve_column, "serve")].each(_serves, float)
    key, vertices = _key(instance, table, options)
    is_needed = served == 1 if options.serve_column else ~np.isnan(priorities)
    instance, vertices = _with_unlinked(instance, table.body[key], vertices, is_needed)

    def by_vertex(values: Values, plural: str) -> Values:
        return _by_vertex(instance, table.body[key], vertices, values, plural)

    if table.points is not None and not np.isnan(table.points).all():
        instance = _placed(instance, by_vertex(table.points, "places"), table, table.titles[key])
    if options.serve_column:
        instance = instance.changed(
            optional=by_vertex(served, "answers on whether to serve it") != 1
        )
        if (count := instance.must_be_served.sum()) == len(instance.roots):
            warn(f"the column {options.serve_column!r} says yes for no site that needs a link")
        text = f"{count} of {instance.size} vertices, as the column {options.serve_column!r} says"
        instance = with_report(instance, served=text)
    if options.priority_column:
        ranked = instance.with_priorities(_named(instance, by_vertex(priorities, "priorities")))
        instance = with_source_noted(
            instance, ranked, f"from the column {options.priority_column!r}"
        )
    return instance


def _key(instance: Instance, table: SiteTable, options: ReadOptions) -> tuple[int, Any]:
    """The column of the names, and the vertex of each row or -1."""
    find = VertexIndex(instance.names).get
    vertices = {}
    for key in table.possible_keys(options):
        found = [-1 if vertex is None else vertex for vertex in map(find, table.body[key].values)]
        vertices[key] = np.array(found, np.int64)[table.body[key].codes]
    are_numbers = all(map(is_number, instance.names[:100]))
    if (chosen := chosen_key(table.titles, vertices, are_numbers)) is None:
        raise InputError("no column has the names of the network's vertices")
    return chosen, vertices[chosen]


def _with_unlinked(
    instance: Instance,
    names: CodedColumn,
    vertices: NDArray[np.int64],
    is_needed: NDArray[np.bool_],
) -> tuple[Instance, NDArray[np.int64]]:
    """A site without a link is left out with a warning. If a tree needs it, it becomes a vertex."""
    if vertices.min() >= 0:
        return instance, vertices
    if len(nameless := names.rows[names.equals("") & is_needed]):
        raise names.sheet.fault(int(nameless[0]), "the site has no name")
    unlinked = (vertices < 0) & ~names.equals("")
    own = names.take(unlinked).each(lambda cell: name_in(names.sheet, cell))
    added = list(dict.fromkeys(own[is_needed[unlinked]]))
    left_out = dict.fromkeys(own, "it has no link")
    for name in added:
        del left_out[name]
    for sites, fate in ((added, "must be served"), (list(left_out), "are left out")):
        if sites:
            warn(f"sites that have no link, and {fate}: {some(sites)}")
    position = {name: instance.size + number for number, name in enumerate(added)}
    vertices = vertices.copy()
    vertices[unlinked] = [position.get(name, -1) for name in own]
    left_out = {**instance.origin.left_out, **left_out}
    left_out = {name: why for name, why in left_out.items() if name not in position}
    return with_origin(instance, left_out=left_out).renumbered(
        np.arange(instance.size), added
    ), vertices


def _by_vertex(
    instance: Instance, names: CodedColumn, vertices: NDArray[np.int64], values: Values, plural: str
) -> Values:
    """NaN for a vertex of which no row tells. Rows of one vertex must agree."""
    rows = np.flatnonzero((vertices >= 0) & ~np.isnan(values).reshape(len(values), -1)[:, 0])
    result = np.full((instance.size, *values.shape[1:]), np.nan)
    result[vertices[rows[::-1]]] = values[rows[::-1]]
    for row in rows[np.nonzero(result[vertices[rows]] != values[rows])[0][:1]]:
        cause = f"the vertex {instance.names[vertices[row]]!r} has two {plural}"
        raise names.sheet.fault(int(names.rows[row]), cause)
    return result


def _placed(instance: Instance, points: Values, table: SiteTable, key: Any) -> Instance:
    origin = instance.origin
    if origin.extra_columns and origin.extra_columns.shapes:
        # The ends of lines stay where the lines have them.
        assert instance.coordinates is not None
        own = instance.coordinates
        return instance.changed(coordinates=np.where(np.isnan(own), points, own))
    instance = with_origin(instance, in_degrees=table.crs == DEGREES or None, crs=table.crs)
    text = table.source.description + (f", by the column {key!r}" if table.key is None else "")
    return with_report(instance.changed(coordinates=points), coordinates=text)


def _named(instance: Instance, numbers: Values) -> dict[Hashable, float]:
    return {
        instance.names[vertex]: numbers[vertex] for vertex in np.flatnonzero(numbers == numbers)
    }


def _serves(cell: Any) -> bool:
    flag = _MORE_FLAGS.get(as_text(cell).lower(), as_flag(cell))
    if flag is None:
        raise InputError(f"{str(cell)[:40]!r} does not tell whether to serve; write yes or no")
    return flag
