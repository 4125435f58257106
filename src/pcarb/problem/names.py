"""When two names are those of one vertex."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property

from pcarb.problem.errors import InputError

# A name, or a list of them. A tuple can be a name.
Roots = Hashable | list[Hashable]


def listed(roots: Roots | None) -> list[Hashable]:
    return roots if isinstance(roots, list) else [] if roots is None else [roots]


def some(names: Sequence[Hashable], most: int = 5) -> str:
    """The first few, for a message."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(repr, names[:most])) + more


def composed(name: Hashable) -> Hashable:
    """The same for both of Unicode's spellings of a letter with an accent."""
    return unicodedata.normalize("NFC", name) if isinstance(name, str) else name


def as_text(name: Hashable) -> str:
    """The same for a name in any file: a table does not tell 7 from 7.0 or "7"."""
    if type(name) is str and name.isascii():
        return name
    whole = isinstance(name, float) and name.is_integer() and int(name)
    return unicodedata.normalize("NFC", str(name if whole is False else whole))


def distinct(names: Iterable[Hashable]) -> tuple[Hashable, ...]:
    """In order of first appearance. A name that has two spellings gets the composed one."""
    kept: dict[Hashable, Hashable] = {}
    for name in dict.fromkeys(names):
        key = composed(name)
        kept[key] = key if key in kept else name
    return tuple(kept.values())


class VertexIndex:
    """Finds a vertex by its exact name, or else by a name that is the same as text."""

    def __init__(self, names: Iterable[Hashable]) -> None:
        self._exact = {name: position for position, name in enumerate(names)}

    def get(self, name: Hashable) -> int | None:
        position = self._exact.get(name)
        return self._by_text.get(as_text(name)) if position is None else position

    def find(self, name: Hashable) -> int:
        if (position := self.get(name)) is None:
            raise InputError(f"unknown vertex {name!r}")
        return position

    @cached_property
    def _by_text(self) -> dict[str, int]:
        return {as_text(name): position for name, position in self._exact.items()}


def counting_order(name: str) -> tuple[list[str | int], str]:
    """A key by which n8 comes before n16."""
    parts = re.split(r"([0-9]{1,18})", name)
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], name
