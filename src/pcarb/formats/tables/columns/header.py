"""Find a table's header, and its columns by any of the names that people give them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pcarb.formats.tables.cells import Body, incomplete, ragged
from pcarb.formats.tables.sheet import HEADER_WITHIN_ROWS, Row, Sheet, cell_at
from pcarb.problem.names import as_text

_IN_BRACKETS = re.compile(r"\(.*\)|\[.*\]")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W_]")
_UNIT_WORDS = """
    km kms m mi mm cm ft yd nm miles mile metres meters kilometres kilometers feet
    s sec secs seconds ms min mins minutes h hr hrs hours days eur euro euros usd gbp dollars
"""
_UNITS = frozenset(_UNIT_WORDS.split())
_QUALIFIERS = {
    "in",
    "travel",
    "edge",
    "arc",
    "link",
    "total",
    "forward",
    "fwd",
    "ab",
    "ij",
    "shape",
}
_COSTS = ("weight", "length", "distance", "time", "duration", "costs", "c", "w")
_PLACES = {"x", "y", "z", "lat", "lon", "lng", "long", "latitude", "longitude", "time", "date"}


@dataclass(frozen=True)
class Role:
    """The titles by which a column, such as the cost, is recognised.

    A column's own name comes first, then an alias, and last a title that is `like` it. Before that
    last come titles such as from_node_id, which may also start with a `rare` word.
    """

    aliases: Sequence[str] = ()
    like: Callable[[list[str]], bool] = lambda words: False
    rare: Sequence[str] = ()


def words_of(title: Any) -> list[str]:
    return [word.lower() for word in _WORD.findall(_IN_BRACKETS.sub("", str(title)[:100]))]


def measure_of(words: Sequence[str]) -> str | None:
    """What a title such as travel_time_min measures, if it is a cost."""
    rest = "".join(word for word in words if word not in _UNITS and word not in _QUALIFIERS)
    if not rest:
        return next((word for word in words if word in _UNITS and len(word) > 1), None)
    return rest if rest in (*_COSTS, "cost", "dist", "len", "traveltime", "price") else None


def speaks_of_cost(title: Any) -> bool:
    """Looser than a role: build_cost_keur does, and so does free_flow_time."""
    words = words_of(title)
    about = {"cost", "dist", "len", "price", "toll", *_COSTS} - {"c", "w"}
    return bool(measure_of(words) or about.intersection(words))


def _end(side: Sequence[str], numbers: Sequence[str]) -> Callable[[list[str]], bool]:
    def like(words: list[str]) -> bool:
        if len(words) != 2 or _PLACES.intersection(words):
            return False
        return words[0] in side or (
            words[0] in ("node", "vertex") and words[1] in (*side, *numbers)
        )

    return like


ARC_ROLES = {
    "from": Role(
        ("source", "tail", "origin", "start", "src", "parent", "u", "i"),
        _end(("from", "source", "origin", "start"), ("1", "a")),
        ("init",),
    ),
    "to": Role(
        ("target", "head", "destination", "end", "dest", "dst", "child", "v", "j"),
        _end(("to", "target", "destination", "end"), ("2", "b")),
        ("term",),
    ),
    "cost": Role(_COSTS, lambda words: measure_of(words) is not None),
}
PRECEDENCE_ROLES = {
    "before": Role(("predecessor", "first", "earlier", "pred", "from", "source", "s")),
    "after": Role(("successor", "second", "then", "later", "succ", "to", "target", "t")),
}


@dataclass(frozen=True)
class Header:
    """The row most like a header, and for each role the columns that could have it."""

    sheet: Sheet
    index: int
    roles: Mapping[str, Role]
    found: Mapping[str, list[int]]

    @property
    def row(self) -> int:
        return self.sheet.rows[self.index][0]

    @property
    def titles(self) -> list[Any]:
        return self.sheet.rows[self.index][1]

    @property
    def missing(self) -> list[str]:
        return [role for role, columns in self.found.items() if not columns]

    def columns(self) -> list[int]:
        """One for each role."""
        if self.missing:
            role = self.missing[0]
            hint = f"; --{role}-column names another" if self.roles is ARC_ROLES else ""
            raise self.sheet.fault(
                self.row,
                f"expected a header with the columns {', '.join(self.roles)}; there is no "
                f"{role!r} (also known as {', '.join(self.roles[role].aliases)}){hint}",
            )
        for role, columns in self.found.items():
            if len(columns) > 1:
                both = " and ".join(repr(self.titles[column]) for column in columns[:2])
                fix = f"name one with --{role}-column" if self.roles is ARC_ROLES else "rename one"
                raise self.sheet.fault(self.row, f"both {both} could be the column {role!r}; {fix}")
        chosen = [columns[0] for columns in self.found.values()]
        if twice := [self.titles[column] for column in chosen if chosen.count(column) > 1]:
            raise self.sheet.fault(self.row, f"the column {twice[0]!r} has two roles")
        return chosen

    def body(self, filled: Mapping[str, int]) -> list[Row]:
        """The rows below. None is wider, and each has something in the `filled` columns."""
        rows, width = self.sheet.rows[self.index + 1 :], len(self.titles)
        for row, cells in rows:
            if len(cells) > width:
                raise ragged(self.sheet, row, width)
            for role, column in filled.items():
                if cell_at(cells, column) == "":
                    raise incomplete(self.sheet, row, role)
        return rows

    def cells(self) -> Body:
        """The same by columns, with the rest of a long table."""
        return Body.of(self.sheet, self.body({}), len(self.titles))


def find_header(
    sheet: Sheet,
    roles: Mapping[str, Role],
    named: Mapping[str, str] = {},
    ignored: Sequence[str] = (),
) -> Header:
    """`named` has the titles that the user gave for some roles. No role gets an `ignored` one."""
    best = None
    for index, (_, titles) in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]):
        taken = {k for title in (*named.values(), *ignored) for k in columns_titled(titles, title)}
        free = ["" if k in taken else title for k, title in enumerate(titles)]
        found = {
            name: columns_titled(titles, named[name])
            if name in named
            else columns_for(free, name, role)
            for name, role in roles.items()
        }
        header = Header(sheet, index, roles, found)
        if best is None or len(header.missing) < len(best.missing):
            best = header
        if not best.missing:
            break
    assert best, "a sheet has a row"
    return best


def columns_titled(titles: Sequence[Any], wanted: str) -> list[int]:
    """As typed, or else in any letter case."""
    texts, wanted = list(map(as_text, titles)), as_text(wanted)
    return [k for k, text in enumerate(texts) if text == wanted] or [
        k for k, text in enumerate(texts) if text.casefold() == wanted.casefold()
    ]


def columns_for(titles: Sequence[Any], name: str, role: Role) -> list[int]:
    return next(filter(None, candidates_for(titles, name, role)), [])


def candidates_for(titles: Sequence[Any], name: str, role: Role) -> list[list[int]]:
    """By how well their titles fit, best first."""
    split = [words_of(title) for title in titles]
    joined = ["".join(words) for words in split]
    plain = [re.sub(r"(?<=.)(node|vertex|id|name)$", "", title) for title in joined]
    stems = [re.fullmatch(r"(.+)(node|vertex)(id|name|no)?", title) for title in joined]
    return [
        [k for k, title in enumerate(plain) if title == name],
        [k for k, title in enumerate(plain) if title in role.aliases],
        [
            k
            for k, stem in enumerate(stems)
            if stem and stem[1] in (name, *role.aliases, *role.rare)
        ],
        [k for k, words in enumerate(split) if role.like(words)],
    ]
