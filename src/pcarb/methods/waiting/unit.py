"""What a unit of the waiting-time method is."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from pcarb.methods.crew.shares import Share
from pcarb.methods.crew.turn import Turn, Work
from pcarb.methods.waiting.shared import Shared

__all__ = ["Turn", "Unit", "Work", "first_ascent", "off_grid", "too_large", "too_wide"]


@dataclass(frozen=True)
class Unit:
    """It begins once `obstacle` names none, which a better tree can bring about."""

    name: str
    finds: Literal["trees", "bounds"]
    work: Callable[[Shared], Work]
    obstacle: Callable[[Shared], str | None] = lambda shared: None
    needs_tree: bool = True
    # It does not begin while this unit, which is then the better one, is at work.
    yields_to: str | None = None
    # What can be left out of it by name.
    parts: tuple[str, ...] = ()
    levels: tuple[str, ...] = ("root", "ip")
    # Whether the run has done all that its level asks when this unit ends.
    settles: bool = False
    # Whether a copy with other random numbers would do work of its own.
    is_random: bool = False

    def turns(self, shared: Shared) -> Work:
        work, share = self.work(shared), Share() if self.is_random else None
        try:
            while True:
                turn = next(work)
                yield turn._replace(share=share) if share else turn
        except StopIteration as end:
            return str(end.value)


def too_large(shared: Shared, most: int | None = None) -> str | None:
    """By default, for a table with an entry for each pair of vertices."""
    most = min(most or shared.graph.size, shared.settings.most_vertices_for_tables)
    return f"there are more than {most:,} vertices" if shared.graph.size > most else None


def too_wide(shared: Shared, most: float) -> str | None:
    return too_large(shared) or (f"the width is above {most:.0%}" if shared.width > most else None)


def off_grid(shared: Shared) -> str | None:
    return None if shared.run.whole_costs else "the costs are on no grid"


def first_ascent(shared: Shared) -> Iterator[Turn]:
    """Whichever unit needs the dual ascent goes on with it."""
    while not shared.ascent.passes:
        yield Turn(shared.ascent.advance())
    shared.take_in_ascent()
