"""Columns that say which way a row runs, or switch it off. Each is honoured, or refused."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.tables.cells import Body, CodedColumn
from pcarb.formats.tables.columns.header import Header, measure_of, words_of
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
    r"|^(dir|dirflag|return|back|opposite|inverse)$"
)
# So many of a column's values tell what it is about.
_MOST = 1000
_SWITCHES = {
    **dict.fromkeys(("closed", "blocked", "disabled", "deleted"), _NO),
    **dict.fromkeys(("open", "active", "enabled", "available"), _YES),
}


@dataclass
class RowDirections:
    """The `columns` that say which way rows run: by a `Direction` for each, or by reverse costs.

    `title` is that of the last.
    """

    title: Any = None
    columns: list[int] = field(default_factory=list)
    ways: NDArray[np.bool_] | None = None
    reverse_cost: int | None = None

    @property
    def forbids_undirected(self) -> bool:
        """Programs that write GMNS fill `dir_flag` with 1 whether or not they mean it."""
        all_both_ways = self.ways is not None and self.ways.all()
        return bool(self.columns) and not all_both_ways and str(self.title).lower() != "dir_flag"


def is_gmns(titles: Sequence[Any]) -> bool:
    """Whether they are those of links in the General Modeling Network Specification."""
    return {"link_id", "from_node_id", "to_node_id"} <= {str(title).lower() for title in titles}


def row_directions(
    header: Header, taken: Collection[int], cost: int, body: Body, two_way: bool
) -> RowDirections:
    """With `two_way`, that is what an empty cell says."""
    directions, measure = RowDirections(), measure_of(words_of(header.titles[cost]))
    plain = [str(title).lower() for title in header.titles]
    others = [k for k in range(len(plain)) if k not in taken]
    if {"osmid", "oneway"} & set(plain) or {"u", "v"} <= set(plain):
        # OSMnx notes there whether an arc runs against its street's drawing, which changes nothing.
        others = [k for k in others if plain[k] != OSMNX_REVERSED]
    if {"directed", "dir_flag"} <= {plain[k] for k in others}:
        # Beside `directed`, GMNS's flag only says which way the link's points are listed.
        idle = "dir_flag" if body[plain.index("directed")].texts else "directed"
        others = [k for k in others if plain[k] != idle]
    reverse = {k: kind for k in others if (kind := _reverse_measure(words_of(header.titles[k])))}
    own = [k for k in reverse if reverse[k] == measure] or list(reverse)[:1]
    usual = BOTH if two_way else FORWARD if is_gmns(header.titles) else None
    for column in others:
        found = RowDirections(header.titles[column], [*directions.columns, column])
        if column in own:
            if reverse[column] not in (measure, "cost"):
                raise _refusal(header, column, f"is no reverse of {header.titles[cost]!r}")
            found.reverse_cost = column
        elif column not in reverse and (ways := _ways(header, column, body[column], usual)).size:
            found.ways = ways
        else:
            continue
        if directions.columns and not _agree(found.ways, directions.ways):
            raise _refusal(header, column, f"and {directions.title!r} both say which way rows run")
        directions = found
    return directions


def _agree(one: NDArray[np.bool_] | None, other: NDArray[np.bool_] | None) -> bool:
    return one is not None and other is not None and bool((one == other).all())


def _reverse_measure(words: list[str]) -> str | None:
    glued = re.fullmatch(r"(?:reverse|rev|r|back)(cost|weight|length|time)", "".join(words))
    if glued or not _AGAINST.intersection(words):
        return glued[1] if glued else None
    return measure_of([word for word in words if word not in _AGAINST])


def _ways(
    header: Header, column: int, cells: CodedColumn, usual: Direction | None
) -> NDArray[np.bool_]:
    """Empty for a column that is about something else. `usual` is for an empty cell."""
    name, said = "".join(words_of(header.titles[column])), list(map(_word, cells.values[:_MOST]))
    words, flag = set(said) - {""}, _DIRECTION_WORDS.get(name.removeprefix("is"))
    _refuse_switches_and_units(header, column, name, words)
    # Gephi says it here, in the language of its user.
    in_gephi = column == 2 and header.titles[:4] == ["Source", "Target", "Type", "Id"]
    named = flag or (words and (in_gephi or _ABOUT_DIRECTION.search(name)))
    telling = words & _DIRECTION_WORDS.keys() and (
        words <= _ALL_DIRECTION_WORDS.keys() or name.endswith(("type", "kind"))
    )
    if not (named or telling):
        return np.zeros(0, bool)
    known = _ALL_DIRECTION_WORDS | (dict.fromkeys(("", "nan", "null"), usual) if usual else {})
    if name == "dirflag":
        known |= {"1": FORWARD, "-1": BACKWARD, "0": BOTH}
    elif flag:
        known |= dict.fromkeys(_YES, flag) | dict.fromkeys(
            _NO, BOTH if flag == FORWARD else FORWARD
        )
        known |= {"-1": BACKWARD} if name == "oneway" else {}  # as in OpenStreetMap
    for code in cells.in_order():
        if _word(cell := cells.values[code]) not in known:
            choices = "1, -1 or 0" if name == "dirflag" else "one-way or two-way"
            raise cells.fault(
                code,
                f"the column {header.titles[column]!r} says which way a row runs, but "
                f"{str(cell)[:40]!r} does not tell it; write {'yes or no' if flag else choices}, "
                "or pass it over with --ignore-column",
            )
    return np.array([known[_word(cell)] for cell in cells.values])[cells.codes]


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
