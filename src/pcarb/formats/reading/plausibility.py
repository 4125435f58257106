"""Signs that an instance is not the one that its file means."""

import difflib
import re
import unicodedata
from collections.abc import Hashable
from decimal import Decimal, InvalidOperation

from pcarb.problem.errors import warn
from pcarb.problem.instance import Instance
from pcarb.problem.names import as_text
from pcarb.problem.pieces import reached

# Looking for a slip of the pen compares a name with all others.
_MOST_COMPARISONS = 20_000
_NEARLY = "has nearly the same name; if they are one vertex, spell it in one way"
# A whole number as a float, or in digits of full width.
_ODDLY_SPELT = re.compile(r"[0-9]+\.0|[0-9.]+[eE]\+[0-9]+|[\uff10-\uff19]+")


def warn_if_misread(instance: Instance) -> None:
    if len(instance.costs) and not instance.costs.any():
        warn("all costs are 0; if another column has them, name it with --cost-column")
    lost = [instance.names[vertex] for vertex in (~reached(instance)).nonzero()[0]]
    odd = [name for name in instance.names if _ODDLY_SPELT.fullmatch(as_text(name))]
    if pairs := _similar_names(lost, instance.names):
        warn(f"no path from the root reaches {pairs[0][0]!r}, and {pairs[0][1]!r} {_NEARLY}")
    elif pairs := _similar_names(odd, instance.names):
        warn(f"{pairs[0][0]!r} is a vertex, and {pairs[0][1]!r} {_NEARLY}")


def _similar_names(
    lost: list[Hashable], names: tuple[Hashable, ...]
) -> list[tuple[Hashable, Hashable]]:
    if not lost:
        return []
    alike: dict[Hashable, list[Hashable]] = {}
    for name in names:
        alike.setdefault(_normalised(name), []).append(name)
    similar = [
        (name, other) for name in lost for other in alike[_normalised(name)][:2] if other != name
    ]
    # Names that differ in a digit are mostly meant to.
    words = {as_text(name): name for name in names if not re.search(r"\d", as_text(name))}
    suspects = [] if similar else [name for name in lost if as_text(name) in words]
    for name in suspects[: _MOST_COMPARISONS // len(names)]:
        close = difflib.get_close_matches(as_text(name), words, n=2, cutoff=0.8)
        similar += [(name, words[word]) for word in close if words[word] != name]
    return similar


def _normalised(name: Hashable) -> Hashable:
    """A number's value, or a word's letters and digits."""
    text = as_text(name)
    try:
        return number if (number := Decimal(text)).is_finite() else text
    except InvalidOperation:
        letters = unicodedata.normalize("NFKD", text.casefold())
        return "".join(filter(str.isalnum, letters)) or text
