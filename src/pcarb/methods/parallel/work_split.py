"""One worker's part of a search. Another worker begins as a copy of it, in mid-turn."""

import heapq
import math
from typing import Any, Generic, Protocol, TypeVar

_MOST_NODES_TO_GIVE = 4


class WorkSplit:
    """How a search is split among workers, which differ in their random numbers.

    The others can help the first: they see its latest `broadcast`, and it gets their `results`.
    """

    def __init__(self, most_copies: float = math.inf) -> None:
        self.most_copies, self.copies, self.is_first = most_copies, 1, True
        self.broadcast: Any = None
        self.results: list[Any] = []

    @property
    def has_work_for_more(self) -> bool:
        return self.copies < self.most_copies

    def become_copy(self) -> None:
        self.is_first, self.results = False, []


class Bounded(Protocol):
    """A node of a search tree, with its lower bound."""

    @property
    def bound(self) -> float: ...

    def __lt__(self, other: Any, /) -> bool: ...


Node = TypeVar("Node", bound=Bounded)


class OpenNodes(WorkSplit, Generic[Node]):
    """One worker's part of a search tree: the waiting nodes and the `current` one.

    All others had at least `bound_elsewhere` when this turn began. A node only ever gives way to
    nodes with no lower bound, so that stays true however late their workers are.
    """

    def __init__(self, *nodes: Node) -> None:
        super().__init__()
        self.waiting, self.bound_elsewhere = sorted(nodes), math.inf
        self.current: Node | None = None

    @property
    def least_bound(self) -> float:
        """The least bound here."""
        return min((n.bound for n in (self.current, *self.waiting[:1]) if n), default=math.inf)

    @property
    def bound(self) -> float:
        """That of the whole search, and `inf` once it is complete."""
        return min(self.least_bound, self.bound_elsewhere)

    @property
    def has_work_for_more(self) -> bool:
        return len(self.waiting) + bool(self.current) > 1

    def become_copy(self) -> None:
        """Whoever has the current node in hand must see that it is gone."""
        super().become_copy()
        self.waiting, self.current = [], None

    def add(self, node: Node) -> None:
        heapq.heappush(self.waiting, node)

    def take(self) -> Node | None:
        self.current = heapq.heappop(self.waiting) if self.waiting else None
        return self.current

    def give_away(self, below: float) -> list[Node]:
        """Give up every other one of the best nodes, for a worker whose own start there."""
        best = [heapq.heappop(self.waiting) for _ in self.waiting[: 2 * _MOST_NODES_TO_GIVE]]
        given = []
        for rank, node in enumerate(best, start=bool(self.current)):
            if rank % 2 and node.bound < below:
                given.append(node)
            else:
                self.add(node)
        return given
