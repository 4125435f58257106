"""A path from the root to one vertex that keeps the precedences among all of its own vertices.

Every tree has such a path to each vertex. Finding one is the hard core of PCMCA, at which the LP
is weak, so where greedy growth leaves a vertex out this search decides it. Sets are bit masks.
"""

from collections.abc import Iterator
from itertools import pairwise

from pcarb.kernels.jit import Ints
from pcarb.run import Run

_MOST_STATES = 500_000


class TooManyStates(Exception):
    """The search met too many states to finish."""


class PathSearch:
    """An exact search for a path from the root that keeps the precedences."""

    def __init__(self, run: Run) -> None:
        self.run, graph = run, run.graph
        self.parents = _masks(graph.start, graph.tail)
        lists = _masks(graph.after_start, graph.after)
        self.successors = [lists[leader] for leader in graph.leader.tolist()]

    def path_to(self, target: int) -> list[int] | None:
        """Vertices from the root on, or None if there is no such path.

        Depth first, backwards. What can still be done depends only on the front vertex and on the
        vertices that may yet come before it, so each such pair is looked at once.
        """
        root, everything = self.run.graph.root, (1 << self.run.graph.size) - 1
        path: list[int] = []
        choices = [self._states(1 << target, everything)]
        seen = set()
        while choices:
            state = next(choices[-1], None)
            if state is None:
                choices.pop()
                del path[-1:]
            elif state not in seen:
                self.run.check_time()
                seen.add(state)
                if len(seen) > _MOST_STATES:
                    raise TooManyStates
                vertex, region = state
                path.append(vertex)
                if self.parents[vertex] >> root & 1:
                    return [root, *reversed(path)]
                choices.append(self._states(self.parents[vertex] & region, region))
        return None

    def _states(self, candidates: int, allowed: int) -> Iterator[tuple[int, int]]:
        """The candidates that the root can still reach, those that rule out least first."""
        states = [(vertex, self._region(vertex, allowed)) for vertex in _members(candidates)]
        states = [state for state in states if state[1] >> self.run.graph.root & 1]
        return iter(sorted(states, key=lambda state: -state[1].bit_count()))

    def _region(self, vertex: int, allowed: int) -> int:
        """The allowed vertices that reach this one without passing a successor of it."""
        unseen = allowed & ~(self.successors[vertex] | 1 << vertex)
        region, frontier = 0, 1 << vertex
        while frontier:
            front = frontier.bit_length() - 1
            new = self.parents[front] & unseen
            region, unseen, frontier = region | new, unseen ^ new, frontier ^ (new | 1 << front)
        return region


def _masks(start: Ints, vertices: Ints) -> list[int]:
    return [sum(1 << v for v in vertices[low:high].tolist()) for low, high in pairwise(start)]


def _members(mask: int) -> Iterator[int]:
    while mask:
        yield (vertex := mask.bit_length() - 1)
        mask ^= 1 << vertex
