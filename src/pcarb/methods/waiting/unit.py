"""What a unit of the waiting-time method is."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal

from pcarb.methods.parallel.turn import Search, Turn
from pcarb.methods.parallel.work_split import WorkSplit
from pcarb.methods.waiting.state import WaitingState

__all__ = ["Search", "Turn", "Unit", "first_ascent", "off_grid", "too_large", "too_wide"]


@dataclass(frozen=True)
class Unit:
    """One way of finding trees or of proving bounds, which takes turns with the others.

    It begins once `skip_reason` names none, which a better tree can bring about.
    """

    name: str
    finds: Literal["trees", "bounds"]
    work: Callable[[WaitingState], Search]
    skip_reason: Callable[[WaitingState], str | None] = lambda state: None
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

    def turns(self, state: WaitingState) -> Search:
        work, split = self.work(state), WorkSplit() if self.is_random else None
        try:
            while True:
                turn = next(work)
                yield turn._replace(split=split) if split else turn
        except StopIteration as end:
            return str(end.value)


def too_large(state: WaitingState, most: int | None = None) -> str | None:
    """By default, for a table with an entry for each pair of vertices."""
    most = min(most or state.graph.size, state.settings.most_vertices_for_tables)
    return f"there are more than {most:,} vertices" if state.graph.size > most else None


def too_wide(state: WaitingState, most: float) -> str | None:
    return too_large(state) or (f"the width is above {most:.0%}" if state.width > most else None)


def off_grid(state: WaitingState) -> str | None:
    return None if state.run.whole_costs else "the costs are on no grid"


def first_ascent(state: WaitingState) -> Iterator[Turn]:
    """Whichever unit needs the dual ascent goes on with it."""
    while not state.ascent.passes:
        yield Turn(state.ascent.advance())
    state.take_in_ascent()
