"""What a unit of the waiting-time method is."""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pcarb.methods.waiting.shared import Shared


class Turn(NamedTuple):
    """A unit's work since its last turn, and the best bound that it has proved by itself.

    Work is counted and not timed, so that the machine's speed does not steer the run.
    """

    work: float
    bound: float = -math.inf
    # A unit with nothing to do for now gives up its turn for this much work.
    idle: bool = False
    # A unit that starts slowly, and suits the instance, is not yet judged by its gains.
    warming_up: bool = False


# A unit works in short turns and reports to the run. If it ends, it returns the reason.
Work = Generator[Turn, None, str]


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
