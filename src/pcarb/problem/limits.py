"""The largest input that pcarb accepts."""

from pcarb.problem.errors import InputError

MAX_VERTICES = 250_000
# For whatever has an entry for each pair of vertices.
MAX_MATRIX_VERTICES = 20_000
MAX_FILE_BYTES = 2**30
# A workbook is slow to read, and a cell of a table takes some 60 bytes while it is read.
MAX_WORKBOOK_BYTES = 2**28
MAX_CELLS = 30_000_000
# Of the lists of later vertices, one for each priority class.
MAX_CLASS_ENTRIES = 50_000_000
# Any tree's arc cost then stays far below 2**53, where doubles stop counting in ones.
MAX_COST = 1e9


def require_size(vertices: int, most: int = MAX_VERTICES) -> None:
    if vertices < 1:
        raise InputError("an instance needs at least one vertex")
    if vertices > most:
        raise InputError(f"{vertices:,} vertices are more than the limit of {most:,}")


def cost_fault(cost: float) -> str | None:
    """Why a number cannot be an arc's cost, or None if it can."""
    if 0 <= cost <= MAX_COST:
        return None
    if cost < 0:
        return "is negative"
    if cost < float("inf"):
        return f"is above the limit of {MAX_COST:,.0f}; use a larger unit"
    return "is not a finite number"
