"""What `explain` returns."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from pcarb.api.result import Result
from pcarb.formats.text import printable

if TYPE_CHECKING:
    import polars as pl


_MOST_LINES = 200
RuleNames = tuple[Hashable, Hashable]


class VertexClass(tuple[Hashable, ...]):
    """The names of the vertices of a class. As text it gives the first few."""

    def __str__(self) -> str:
        first = ", ".join(map(printable, self[:3]))
        return (
            first if len(self) == 1 else f"the {len(self):,} ({first}{', ...' * (len(self) > 3)})"
        )


class Price(NamedTuple):
    """What dropping one precedence would save: at least `least`, and at most `most`.

    `found` lies between the two. It is what the best tree found without it saves.
    """

    before: Hashable
    after: Hashable
    least: float
    most: float
    found: float


@dataclass(frozen=True)
class PriceList(Sequence[Price]):
    """The prices of single pairs, and then one for each pair of large classes, made when asked for.

    Dropping one pair of two classes saves at most what dropping all of them does.
    """

    pairs: tuple[Price, ...]
    classes: tuple[Any, ...]

    def __len__(self) -> int:
        return len(self.pairs) + sum(len(own.before) * len(own.after) for own in self.classes)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(place := range(len(self))[index], range):
            return tuple(map(self.__getitem__, place))
        if place < len(self.pairs):
            return self.pairs[place]
        place -= len(self.pairs)
        for before, after, _, most, _ in self.classes:
            if place < len(before) * len(after):
                return Price(before[place // len(after)], after[place % len(after)], 0, most, 0)
            place -= len(before) * len(after)


@dataclass(frozen=True)
class Explanation:
    """What the precedences cost, or which of them conflict. Printed, it says so in words.

    `result` is the best solve under all precedences.

    If there is no tree, `conflict` has precedences that no tree keeps. It is empty if there would
    be none without them either. `conflict_is_minimal` says that none of them can be dropped, which
    is proved unless the time ran out.

    If there is one, all precedences together cost between the two ends of `total`, and `prices` has
    each one's, dearest first. `solves` counts the runs that it took.

    Vertices with the same successors count as a class before a class if that makes 100 pairs or
    more. These are also priced as a whole, in `class_prices`, where `before` and `after` are tuples
    of names. So may the ends of a conflict be, if the time ran out. A pair of large classes is not
    priced by itself, and has the range from 0 to that of its classes.
    """

    result: Result
    conflict: tuple[tuple[Hashable, Hashable], ...] | None = None
    conflict_is_minimal: bool = False
    total: tuple[float, float] | None = None
    prices: Sequence[Price] = ()
    solves: int = 1
    class_prices: tuple[Price, ...] = ()

    def to_frame(self) -> "pl.DataFrame":
        """A row for each price."""
        import polars as pl

        plain = int if all(isinstance(name, int) for name in self.result.instance.names) else str
        schema = {"before": plain, "after": plain, "least": float, "most": float, "found": float}
        rows = [(plain(before), plain(after), *ends) for before, after, *ends in self.prices]  # type: ignore[call-overload]
        return pl.DataFrame(rows, schema, orient="row")

    def __str__(self) -> str:
        result = self.result
        if self.conflict is not None:
            return "\n".join(self._conflict_lines(self.conflict))
        if self.total is None or result.objective is None:
            return f"No tree was found, nor a proof that there is none: {result.status}."
        lines = [
            f"The best tree costs {_range(result.bound or 0, result.objective)}.",
            f"Of that, the {len(self.prices):,} precedences together cost {_range(*self.total)}.",
        ]
        pairs = self.prices.pairs if isinstance(self.prices, PriceList) else self.prices
        in_classes = {name for price in self.class_prices for name in price.before}  # type: ignore[attr-defined]
        pairs = [price for price in pairs if price.before not in in_classes]
        rules = sorted([*self.class_prices, *pairs], key=lambda own: (-own.least, -own.found))
        dear = [price for price in rules if price.most]
        is_open = any(price.least < price.most for price in dear)
        rows = [
            [printable(s), printable(t), _range(least, most), f"{found:.10g}"]
            for s, t, least, most, found in dear[:_MOST_LINES]
        ]
        if rows:
            titles = ["before", "after", "dropping it saves", "a tree found saves"][: 3 + is_open]
            widths = [max(map(len, column)) for column in zip(titles, *rows, strict=False)]
            table = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in (titles, *rows))
            lines += ["", *table, ""]
        if rest := dear[_MOST_LINES:]:
            most = max(price.most for price in rest)
            lines.append(f"Dropping any one of {len(rest):,} more saves at most {most:.10g}.")
        if free := len(rules) - len(dear):
            kind = " pairs or classes" * bool(self.class_prices)
            others = f"{'other ' if dear else ''}{free}{kind}"
            lines.append(f"Dropping any one of the {others} saves nothing.")
        if is_open:
            lines.append("Each range is proved. More time or more threads would narrow them.")
        return "\n".join(lines).rstrip()

    def _conflict_lines(self, conflict: tuple[tuple[Hashable, Hashable], ...]) -> list[str]:
        if not conflict:
            return [f"There is no tree, even without precedences: {self.result.record.message}."]
        rest = (
            "Drop any one of them, and a tree keeps the others."
            if self.conflict_is_minimal
            else "The time ran out before it was shown that each of them is needed."
        )
        pairs = (f"  {printable(before)} before {printable(after)}" for before, after in conflict)
        if len(conflict) == 1:
            return ["There is no tree, since none keeps this precedence:", *pairs]
        return [
            f"There is no tree, since these {len(conflict)} precedences conflict:",
            *pairs,
            rest,
        ]


def _range(low: float, high: float) -> str:
    return f"{high:.10g}" if low == high else f"{low:.10g} to {high:.10g}"
