"""What `explain` returns."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from pcarb.api.result import Result
from pcarb.formats.text import printable

if TYPE_CHECKING:
    import polars as pl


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
class Explanation:
    """What the precedences cost, or which of them conflict. Printed, it says so in words.

    `result` is the best solve under all precedences.

    If there is no tree, `conflict` has precedences that no tree keeps. It is empty if there would
    be none without them either. `conflict_is_minimal` says that none of them can be dropped, which
    is proved unless the time ran out.

    If there is one, all precedences together cost between the two ends of `total`, and `prices` has
    each one's, dearest first. `solves` counts the runs that it took.
    """

    result: Result
    conflict: tuple[tuple[Hashable, Hashable], ...] | None = None
    conflict_is_minimal: bool = False
    total: tuple[float, float] | None = None
    prices: tuple[Price, ...] = ()
    solves: int = 1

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
            f"Of that, the {len(self.prices)} precedences together cost {_range(*self.total)}.",
        ]
        dear = [price for price in self.prices if price.most]
        is_open = any(price.least < price.most for price in dear)
        rows = [
            [printable(s), printable(t), _range(least, most), f"{found:.10g}"]
            for s, t, least, most, found in dear
        ]
        if rows:
            titles = ["before", "after", "dropping it saves", "a tree found saves"][: 3 + is_open]
            widths = [max(map(len, column)) for column in zip(titles, *rows, strict=False)]
            table = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in (titles, *rows))
            lines += ["", *table, ""]
        if free := len(self.prices) - len(dear):
            lines.append(f"Dropping any one of the {'other ' if dear else ''}{free} saves nothing.")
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
