"""How a network was read: each choice that a reader made, and what it left out."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadReport:
    """How a network was read: the columns and root that were chosen, and what was left out.

    The columns are None where the format has none to choose. The other fields are sentences. `rows`
    tells of those that were dropped or merged, and `doubts` repeats the warnings.
    """

    from_column: str | None = None
    to_column: str | None = None
    cost_column: str | None = None
    root: str = ""
    direction: str = "each arc goes one way"
    precedences: str = "none"
    rows: tuple[str, ...] = ()
    unused_columns: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    coordinates: str = ""
    served: str = ""
    left_out: str = ""

    def facts(self) -> dict[str, str]:
        """All of it as text, by subject. A subject of which there is nothing to say is empty."""
        named = {"from": self.from_column, "to": self.to_column, "cost": self.cost_column}
        return {
            "columns": ", ".join(f"{role} {title!r}" for role, title in named.items() if title),
            "root": self.root,
            "direction": self.direction,
            "precedences": self.precedences,
            "coordinates": self.coordinates,
            "served": self.served,
            "left out": self.left_out,
            "rows": "; ".join(self.rows),
            "not used": ", ".join(map(repr, self.unused_columns)),
            "doubts": ". ".join(self.doubts),
        }

    def __str__(self) -> str:
        """The choices, in two lines."""
        facts = self.facts()
        unused = ", ".join(map(repr, self.unused_columns[:3]))
        unused += " ..." if len(self.unused_columns) > 3 else ""
        first = [facts["columns"] + (unused and f" (not {unused})"), self.direction]
        second = [f"root {self.root}", f"precedences: {self.precedences}", *self.rows]
        second += [f"{key}: {facts[key]}" for key in ("served", "left out") if facts[key]]
        return "\n".join("; ".join(filter(None, line)) for line in (first, second))


Account = ReadReport  # its name in release 1.2
