"""The arcs of a sheet that is a cost matrix."""

from pcarb.formats.tables.columns.layout import CostMatrix
from pcarb.formats.tables.contents.arc_collector import ArcCollector
from pcarb.formats.tables.names import name_in
from pcarb.formats.tables.numbers import NO_NUMBER, parse_numbers
from pcarb.problem.errors import InputError
from pcarb.problem.limits import MAX_MATRIX_VERTICES, require_size
from pcarb.problem.matrices import warn_of_zeros
from pcarb.problem.names import as_text


def add_matrix(arcs: ArcCollector, matrix: CostMatrix) -> None:
    sheet, size = matrix.sheet, len(matrix.heads)
    require_size(size, MAX_MATRIX_VERTICES)
    heads = [name_in(sheet, cell) for cell in matrix.heads]
    for names in (heads, [cells[0] for _, cells in matrix.rows]):
        if len(set(map(as_text, names))) < len(names):
            raise InputError("two rows or two columns of the matrix have the same name")
    for name in [*(name_in(sheet, cells[0]) for _, cells in matrix.rows), *heads]:
        arcs.add_vertex(name)
    entries, ends = [], []
    for row, (tail, *cells) in matrix.rows:
        if len(cells) > size:
            raise sheet.fault(row, f"the row is ragged: it has more than {size} costs")
        own = arcs.find(tail)
        for head, cell in zip(heads, cells, strict=False):
            if str(cell).lower() not in NO_NUMBER and arcs.find(head) != own:
                entries.append((row, cell))
                ends.append((tail, head))
    costs, listed = parse_numbers(sheet, entries), []
    for (row, _), (tail, head), cost in zip(entries, ends, costs, strict=True):
        try:
            listed.append(arcs.arc(tail, head, cost))
        except InputError as error:
            raise sheet.fault(row, f"{error}; for no arc, leave the cell empty") from None
    arcs.set_arcs(listed)
    warn_of_zeros(size, costs, "leave them empty")
