"""The precedences, stored so that two classes cost their vertices and not their pairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from pcarb.problem.errors import InputError
from pcarb.problem.limits import MAX_CLASS_ENTRIES

Positions = NDArray[np.int64]
# Each vertex of the first list precedes each of the second.
Block = tuple[Sequence[int], Sequence[int]]

_FEW_PAIRS, _MOST_PAIRS_PER_ENTRY, _MOST_LISTED = 100_000, 16, 2_000_000


@dataclass(frozen=True, eq=False)
class SuccessorSets:
    """Each vertex's successors. Vertices with the same ones share the list of their `leader`.

    The list of a leader v is `members[start[v]:start[v + 1]]`, in increasing order. A vertex
    without successors is its own leader, and the range of any that is no leader is empty.
    """

    leader: Positions
    start: Positions
    members: Positions

    @classmethod
    def of_pairs(cls, size: int, pairs: NDArray[np.integer]) -> "SuccessorSets":
        keys = pairs[:, 0].astype(np.int64)
        keys *= size
        keys += pairs[:, 1]
        return cls.of_keys(size, keys)

    @classmethod
    def of_keys(cls, size: int, keys: Positions) -> "SuccessorSets":
        """From `size * s + t` for each pair. The array is used up, since it can be large."""
        if np.any(keys[1:] <= keys[:-1]):
            keys.sort()
            repeated = keys[1:] == keys[:-1]
            keys = keys[np.append(True, ~repeated)] if repeated.any() else keys
        start = keys.searchsorted(size * np.arange(size + 1))
        keys %= size
        leader, counts = _leaders(start, keys), np.diff(start)
        leads = leader == np.arange(size)
        return cls(leader, np.append(0, np.cumsum(counts * leads)), keys[leads.repeat(counts)])

    @classmethod
    def of_blocks(cls, size: int, blocks: Sequence[Block]) -> "SuccessorSets":
        wide = [block for block in blocks if min(map(len, block)) > 1]
        pairs = [pair for own in blocks if min(map(len, own)) <= 1 for pair in product(*own)]
        parts = [cls.of_pairs(size, np.array(pairs, np.int64).reshape(-1, 2))]
        for before, after in wide:
            leader, members, first = np.arange(size), np.unique(after), min(before)
            leader[np.asarray(before)] = first
            parts.append(cls(leader, len(members) * (np.arange(size + 1) > first), members))
        while len(parts) > 1:
            parts = [*parts[2:], parts[0].joined(parts[1])]
        return parts[0]

    @classmethod
    def of_ranks(cls, ranks: NDArray[np.float64]) -> "SuccessorSets":
        """Each vertex precedes all of a higher rank. One with NaN has no precedence."""
        ranked, leader = np.flatnonzero(~np.isnan(ranks)), np.arange(len(ranks))
        _, first, level = np.unique(ranks[ranked], return_index=True, return_inverse=True)
        counts = np.zeros(len(ranks), np.int64)
        counts[ranked[first]] = len(ranked) - np.cumsum(np.bincount(level))
        if counts.sum() > MAX_CLASS_ENTRIES:
            raise InputError(f"{len(first):,} priorities are too many; group them into classes")
        leader[ranked] = np.where(level < len(first) - 1, ranked[first[level]], ranked)
        lists = (ranked[ranks[ranked] > ranks[own]] for own in np.flatnonzero(counts))
        return cls(leader, np.append(0, np.cumsum(counts)), np.concatenate([ranked[:0], *lists]))

    def renumbered(self, position: Positions, size: int) -> "SuccessorSets":
        """`position` has each vertex's new one among `size`, or -1 if it is dropped."""
        kept, first = np.flatnonzero(position >= 0), np.full(len(position), size)
        np.minimum.at(first, self.leader[kept], position[kept])
        pairs = np.column_stack([first[self.owners], position[self.members]])
        lists = SuccessorSets.of_pairs(size, pairs[(pairs[:, 0] < size) & (pairs[:, 1] >= 0)])
        leader, own = np.arange(size), first[self.leader[kept]]
        leader[position[kept]] = np.where(lists.counts[own] > 0, lists.leader[own], position[kept])
        return SuccessorSets(leader, lists.start, lists.members)

    def joined(self, other: "SuccessorSets") -> "SuccessorSets":
        if not (self.count and other.count):
            return self if self.count else other
        size = len(self.leader)
        one, two = (np.where(own.counts > 0, own.leader + 1, 0) for own in (self, other))
        _, first, kind = np.unique(one * (size + 1) + two, return_index=True, return_inverse=True)
        pairs = np.concatenate([own.pairs_of(first) for own in (self, other)])
        merged = SuccessorSets.of_pairs(size, pairs)
        leader = np.where(one + two > 0, merged.leader[first[kind]], np.arange(size))
        return SuccessorSets(leader, merged.start, merged.members)

    def of(self, vertex: int) -> Positions:
        leader = self.leader[vertex]
        return self.members[self.start[leader] : self.start[leader + 1]]

    @cached_property
    def counts(self) -> Positions:
        """Of each vertex's successors."""
        return np.diff(self.start)[self.leader]

    @cached_property
    def count(self) -> int:
        """Of all pairs."""
        return int(self.counts.sum())

    @cached_property
    def owners(self) -> Positions:
        """The leader whose list each of the `members` is in."""
        return np.repeat(np.arange(len(self.leader)), np.diff(self.start))

    @property
    def entries(self) -> Positions:
        """The pairs that begin at a leader, which stand for all."""
        return np.column_stack([self.owners, self.members])

    @property
    def has_large_classes(self) -> bool:
        """Whether the pairs are many, and take far more room than this does."""
        return self.count > max(_FEW_PAIRS, _MOST_PAIRS_PER_ENTRY * len(self.members))

    @property
    def can_be_listed(self) -> bool:
        """Whether a method that has no other way may list the pairs."""
        return self.count <= _MOST_LISTED or not self.has_large_classes

    @cached_property
    def pairs(self) -> NDArray[np.int32]:
        pairs = self.pairs_of(np.arange(len(self.leader))).astype(np.int32)
        pairs.flags.writeable = False
        return pairs

    def pairs_of(self, vertices: Positions) -> Positions:
        """Those that begin at these vertices."""
        counts = self.counts[vertices]
        shift = self.start[self.leader[vertices]] - (np.cumsum(counts) - counts)
        entries = np.arange(counts.sum()) + shift.repeat(counts)
        return np.column_stack([vertices.repeat(counts), self.members[entries]])

    def blocks(self, least_pairs: int) -> list[Block]:
        """One for each list that stands for so many pairs, and one for each other pair."""
        sharers = np.bincount(self.leader, minlength=len(self.leader))[self.leader]
        is_large = sharers * self.counts >= least_pairs
        found: list[Block] = [
            ([s], [t]) for s, t in self.pairs_of(np.flatnonzero(~is_large)).tolist()
        ]
        before: dict[int, list[int]] = {}
        for vertex in np.flatnonzero(is_large).tolist():
            before.setdefault(self.leader[vertex], []).append(vertex)
        return found + [(own, self.of(own[0]).tolist()) for own in before.values()]

    def ends(self, root: int = -1) -> tuple[Positions, Positions]:
        """The vertices with a successor, and those with a predecessor, apart from the root."""
        before = np.flatnonzero(self.counts)
        before = before[before != root]
        is_used = np.bincount(self.leader[before], minlength=len(self.leader)) > 0
        return before, np.flatnonzero(np.bincount(self.members[is_used[self.owners]]))

    def predecessors(self, vertex: int) -> Positions:
        return np.flatnonzero(np.isin(self.leader, self.owners[self.members == vertex]))

    def predecessor_counts(self) -> Positions:
        sharers = np.bincount(self.leader)[self.owners]
        return np.bincount(self.members, sharers, len(self.leader)).astype(np.int64)

    @cached_property
    def loops(self) -> Positions:
        """The vertices that precede themselves."""
        return self.members[self.leader[self.members] == self.owners]

    def through_hubs(self) -> Positions:
        """Sorted pairs that bind times as all do. A shared list gets a *hub* between its two sides.

        Hubs are numbered on from the last vertex.
        """
        size = len(self.leader)
        is_shared = np.bincount(self.leader, minlength=size) > 1
        hub = np.where(is_shared, size - 1 + np.cumsum(is_shared), np.arange(size))
        sharers = np.flatnonzero(is_shared[self.leader])
        tails = np.concatenate([sharers, hub[self.owners]])
        heads = np.concatenate([hub[self.leader[sharers]], self.members])
        return np.column_stack([tails, heads])[np.argsort(tails, kind="stable")]


def _leaders(start: Positions, members: Positions) -> Positions:
    """For each vertex, the first with the same list. A list of one is not worth sharing."""
    leader, filled = np.arange(len(start) - 1), np.flatnonzero(np.diff(start))
    if len(filled) > 1:
        codes = np.random.default_rng(0).integers(2**31, size=len(leader), dtype=np.uint32)
        sums = np.add.reduceat(codes[members], start[filled], dtype=np.uint32)
        _, first, kind = np.unique(sums, return_index=True, return_inverse=True)
        alike = (filled[first[kind]] != filled) & (np.diff(start)[filled] > 1)
        for own, other in zip(filled[alike], filled[first[kind[alike]]], strict=True):
            one, two = (members[start[v] : start[v + 1]] for v in (own, other))
            if np.array_equal(one, two):
                leader[own] = other
    return leader
