"""Warnings about the columns that were not used, but could have been meant."""

import re
from collections.abc import Sequence
from typing import Any

from pcarb.formats.tables.cells import Body, CodedColumn
from pcarb.formats.tables.columns.directions import OSMNX_REVERSED, as_flag
from pcarb.formats.tables.columns.header import speaks_of_cost, words_of
from pcarb.formats.tables.numbers import is_number
from pcarb.problem.errors import warn

# A column of 0 and 1 with such a word in its title counts things, and switches nothing.
_COUNTING = {"id", "key", "index", "no", "number", "lanes", "unnamed"}
_OF_A_STATE = {"state", "status", "condition", "lifecycle", "stage", "phase", "service"}
_NOT_IN_USE = re.compile(
    r"\b(closed|shut|abandon(ed)?|(out of|not in) (service|use|operation|order)|inactive|retired"
    r"|decommissioned|disused|unused|removed|demolished|dismantled|disconnected|disabled|blocked"
    r"|off ?(line)?|mothballed|defunct|cancell?ed|planned|proposed|(under )?construction)\b"
)
_MOST_STATES = 30
_WHAT_TO_DO = "all rows are used; --where chooses rows by it, and --ignore-column passes it over"


def warn_of_ambiguous_columns(
    titles: Sequence[Any], body: Body, cost: int | None, unused: Sequence[int]
) -> None:
    """`cost` is the column that was taken as the cost, unless the user named it."""
    for column in unused:
        title, values = titles[column], set(body[column].values) - {""}
        is_cost = values and speaks_of_cost(title) and all(map(is_number, values))
        flags = set(map(as_flag, values)) if len(values) <= _MOST_STATES else set()
        is_switch = flags == {True, False} and str(title).lower() != OSMNX_REVERSED
        if is_cost and cost is not None:
            warn(
                f"the column {titles[cost]!r} is taken as 'cost', but {title!r} could be too; "
                "--cost-column settles it"
            )
        if is_switch and not is_cost and (words := words_of(title)) and _COUNTING.isdisjoint(words):
            warn(f"the column {title!r} says yes or no, and may switch rows off, but {_WHAT_TO_DO}")
        elif states := _states_in(title, body[column]):
            listed = ", ".join(map(repr, states[:5])) + ", ..." * (len(states) > 5)
            warn(f"the column {title!r} looks like a state, with {listed}, but {_WHAT_TO_DO}")


def _states_in(title: Any, column: CodedColumn) -> list[str]:
    """Those that may take a link out of use. Of a status, all that it has if they differ."""
    if len(column.values) > _MOST_STATES:
        return []
    words, texts = set(words_of(title)), sorted(column.texts)
    find = _NOT_IN_USE.search if words & _OF_A_STATE else _NOT_IN_USE.fullmatch
    found = [text[:40] for text in texts if find(" ".join(words_of(text)))]
    return found or ([text[:40] for text in texts] if "status" in words and texts[1:] else [])
