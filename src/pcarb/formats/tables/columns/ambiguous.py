"""Warnings about the columns that were not used, but could have been meant."""

from collections.abc import Collection, Sequence

from pcarb.formats.tables.columns.directions import OSMNX_REVERSED, as_flag
from pcarb.formats.tables.columns.header import (
    ARC_ROLES,
    Header,
    candidates_for,
    speaks_of_cost,
    words_of,
)
from pcarb.formats.tables.numbers import is_number
from pcarb.formats.tables.sheet import Row, cell_at
from pcarb.problem.errors import warn
from pcarb.problem.names import as_text

# A column of 0 and 1 with such a word in its title counts things, and switches nothing.
_COUNTING = {"id", "key", "index", "no", "number", "lanes", "unnamed"}


def warn_of_ambiguous_columns(
    header: Header, rows: Sequence[Row], guessed: Collection[str], unused: Sequence[int]
) -> None:
    """`guessed` are the roles that the user did not give a column."""
    titles, chosen = header.titles, dict(zip(ARC_ROLES, header.columns(), strict=True))
    names = {as_text(cells[chosen[role]]) for _, cells in rows for role in ("from", "to")}
    candidates = {
        role: {k for tier in candidates_for(titles, role, ARC_ROLES[role]) for k in tier}
        for role in guessed
    }
    for column in unused:
        title, values = titles[column], {cell_at(cells, column) for _, cells in rows} - {""}
        flags = set(map(as_flag, values))
        is_switch = flags == {True, False} and str(title).lower() != OSMNX_REVERSED
        is_cost = values and speaks_of_cost(title) and all(map(is_number, values))
        is_end = None in flags and names.issuperset(map(as_text, values))
        for role in guessed:
            if is_cost if role == "cost" else is_end and column in candidates[role]:
                warn(
                    f"the column {titles[chosen[role]]!r} is taken as {role!r}, but {title!r} "
                    f"could be too; --{role}-column settles it"
                )
        if is_switch and not is_cost and (words := words_of(title)) and _COUNTING.isdisjoint(words):
            warn(
                f"the column {title!r} says yes or no, and may switch rows off, but all rows are "
                "used; --where chooses rows by it, and --ignore-column passes it over"
            )
