"""Columns that say which way a row runs, or switch it off. Each is honoured, or refused."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from pcarb.formats.tables.columns.header import Header, measure_of, words_of
from pcarb.formats.tables.sheet import Row, cell_at
from pcarb.problem.errors import InputError
from pcarb.problem.names import as_text

# Whether a row gives an arc as written, and one against that.
Direction = tuple[bool, bool]
FORWARD, BACKWARD, BOTH = (True, False), (False, True), (True, True)

OSMNX_REVERSED = "reversed"
_YES, _NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0")
_DIRECTION_WORDS = {
    **dict.fromkeys(("directed", "oneway", "unidirectional", "1way", "->", "→"), FORWARD),
    **dict.fromkeys(("undirected", "twoway", "bidirectional", "2way", "<->", "↔"), BOTH),
    **dict.fromkeys(("bidirected", "bothways", "bothdirections", "mutual", "symmetric"), BOTH),
}
_ALL_DIRECTION_WORDS = _DIRECTION_WORDS | {"both": BOTH, "forward": FORWARD, "one": FORWARD}
_ALL_DIRECTION_WORDS |= dict.fromkeys(("backward", "reverse", "reversed", "<-", "←"), BACKWARD)
_AGAINST = {
    "reverse",
    "rev",
    "r",
    "backward",
    "backwards",
    "back",
    "return",
    "ba",
    "ji",
    "opposite",
    "inverse",
}
_ABOUT_DIRECTION = re.compile(
    r"direct(ed|ion)|oneway|twoway|bothways|bidir|symmetric|revers|backward"
    r"|^(dir|return|back|opposite|inverse)$"
)
_SWITCHES = {
    **dict.fromkeys(("closed", "blocked", "disabled", "deleted"), _NO),
    **dict.fromkeys(("open", "active", "enabled", "available"), _YES),
}


@dataclass
class RowDirections:
    """Which way each row of a table runs, and the `columns` that say so.

    `title` is that of the column that has the directions or the reverse costs.
    """

    title: Any = None
    columns: list[int] = field(default_factory=list)
    by_row: dict[int, Direction] = field(default_factory=dict)
    reverse_cost: int | None = None


def row_directions(
    header: Header, taken: Collection[int], cost: int, rows: Sequence[Row]
) -> RowDirections:
    directions, measure = RowDirections(), measure_of(words_of(header.titles[cost]))
    others = [(k, title) for k, title in enumerate(header.titles) if k not in taken]
    plain = [str(title).lower() for title in header.titles]
    if {"osmid", "oneway"} & set(plain) or {"u", "v"} <= set(plain):
        # OSMnx notes there whether an arc runs against its street's drawing, which changes nothing.
        others = [(k, title) for k, title in others if plain[k] != OSMNX_REVERSED]
    reverse = {k: kind for k, title in others if (kind := _reverse_measure(words_of(title)))}
    own = [k for k in reverse if reverse[k] == measure] or list(reverse)[:1]
    for column, title in others:
        if column in own:
            if reverse[column] not in (measure, "cost"):
                raise _refusal(header, column, f"is no reverse of {header.titles[cost]!r}")
            found = RowDirections(title, [*directions.columns, column], reverse_cost=column)
        elif column not in reverse and (by_row := _directions_in(header, column, rows)):
            found = RowDirections(title, [*directions.columns, column], by_row)
        else:
            continue
        if directions.title is not None and (found.by_row != directions.by_row or not found.by_row):
            raise _refusal(header, column, f"and {directions.title!r} both say which way rows run")
        directions = found
    return directions


def _reverse_measure(words: list[str]) -> str | None:
    glued = re.fullmatch(r"(?:reverse|rev|r|back)(cost|weight|length|time)", "".join(words))
    if glued or not _AGAINST.intersection(words):
        return glued[1] if glued else None
    return measure_of([word for word in words if word not in _AGAINST])


def _directions_in(header: Header, column: int, rows: Sequence[Row]) -> dict[int, Direction]:
    """Empty for a column that is about something else."""
    name = "".join(words_of(header.titles[column]))
    first_row = {cell_at(cells, column): row for row, cells in reversed(rows)}
    said = {cell: _word(cell) for cell in first_row}
    words, flag = set(said.values()) - {""}, _DIRECTION_WORDS.get(name.removeprefix("is"))
    _refuse_switches_and_units(header, column, name, words)
    # Gephi says it here, in the language of its user.
    in_gephi = column == 2 and header.titles[:4] == ["Source", "Target", "Type", "Id"]
    named = flag or (words and (in_gephi or _ABOUT_DIRECTION.search(name)))
    telling = words & _DIRECTION_WORDS.keys() and (
        words <= _ALL_DIRECTION_WORDS.keys() or name.endswith(("type", "kind"))
    )
    if not (named or telling):
        return {}
    known = dict(_ALL_DIRECTION_WORDS)
    if flag:
        known |= dict.fromkeys(_YES, flag) | dict.fromkeys(
            _NO, BOTH if flag == FORWARD else FORWARD
        )
        known |= {"-1": BACKWARD} if name == "oneway" else {}  # as in OpenStreetMap
    for cell in sorted(said, key=first_row.__getitem__):
        if said[cell] not in known:
            choices = "yes or no" if flag else "one-way or two-way"
            raise header.sheet.fault(
                first_row[cell],
                f"the column {header.titles[column]!r} says which way a row runs, but "
                f"{str(cell)[:40]!r} does not tell it; write {choices}, or pass it over with "
                "--ignore-column",
            )
    return {row: known[said[cell_at(cells, column)]] for row, cells in rows}


def _refuse_switches_and_units(header: Header, column: int, name: str, words: set[str]) -> None:
    usual = _SWITCHES.get(name.removeprefix("is"))
    if usual and (words.intersection(_YES + _NO) - set(usual) or (usual == _NO and "x" in words)):
        raise _refusal(header, column, "switches some rows off; choose the others with --where")
    if name in ("unit", "units") and len(words) > 1:
        raise _refusal(header, column, "gives the costs different units; convert them to one")


def as_flag(cell: Any) -> bool | None:
    """None unless it says yes or no."""
    word = _word(cell)
    return True if word in _YES else False if word in _NO else None


def _word(cell: Any) -> str:
    """Programs write the flags 0, 1 and -1 as floats too."""
    word = re.sub(r"^(-?[01])([.,]0*)?(e[+-]?0+)?$", r"\1", as_text(cell)[:40].lower())
    return re.sub(r"(?<=\w)[\s_-]+(?=\w)", "", word)


def _refusal(header: Header, column: int, cause: str) -> InputError:
    title = header.titles[column]
    return header.sheet.fault(
        header.row, f"the column {title!r} {cause}, or pass it over with --ignore-column"
    )
