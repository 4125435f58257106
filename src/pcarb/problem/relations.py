"""Transitive closure and reduction of the precedences, or of a square boolean matrix."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pcarb.problem.instance import Instance

Relation = NDArray[np.bool_]

# A table over the vertices of R is worth its memory if at least this share of it is filled.
_LEAST_FILL = 1 / 2000


def essential_pairs(instance: Instance) -> NDArray[np.int64]:
    """Sorted precedences with the same closure as all. Implied ones may remain in a sparse R."""
    return without_implied(instance.precedences, instance.size)


def binding_pairs(instance: Instance) -> NDArray[np.int64]:
    """Few sorted pairs that bind the times as all do. They may lead through hubs."""
    sets = instance.successors
    is_short = 2 * len(sets.members) <= sets.count and len(sets.members) <= 2 * instance.size
    return sets.through_hubs() if is_short or sets.has_large_classes else essential_pairs(instance)


def without_implied(pairs: NDArray[np.integer], size: int) -> NDArray[np.int64]:
    vertices = np.flatnonzero(np.bincount(pairs.ravel()))
    if not len(pairs) or len(pairs) < _LEAST_FILL * len(vertices) ** 2:
        return pairs.astype(np.int64)
    slot = np.zeros(size, np.int32)
    slot[vertices] = np.arange(len(vertices))
    table = np.zeros((len(vertices), len(vertices)), bool)
    table[tuple(slot[pairs.T])] = True
    return vertices[np.argwhere(reduction(table))]


def grouped(pairs: NDArray[np.int32], size: int) -> list[list[int]]:
    """For each vertex, the second ends of the sorted pairs that start at it."""
    keys, listed = np.ascontiguousarray(pairs[:, 0]), pairs[:, 1].tolist()
    return [listed[low:high] for low, high in pairwise(keys.searchsorted(np.arange(size + 1)))]


def is_transitive(instance: Instance) -> bool:
    sets = instance.successors
    after = {own: set(sets.of(own).tolist()) for own in np.unique(sets.owners).tolist()}
    sharers = np.bincount(sets.leader)
    # If each essential pair passes on its successors, then so does each chain of them.
    pairs = sets.entries if sets.has_large_classes else essential_pairs(instance)
    return all(
        after[t] - after[s] <= ({s} if sharers[s] == 1 else set())
        for s, t in np.unique(sets.leader[pairs], axis=0).tolist()
        if t in after
    )


def precedence_matrix(instance: Instance) -> Relation:
    """Entry (s, t) says that s precedes t."""
    matrix = np.zeros((instance.size, instance.size), bool)
    matrix[tuple(instance.precedences.T)] = True
    return matrix


def closure(relation: Relation) -> Relation:
    """The transitive closure, without its diagonal."""
    order = _topological_order(relation)
    if order is not None:
        return _close_acyclic(relation, order)[0]
    rows = np.packbits(relation, axis=1)
    for via in range(len(relation)):
        rows[rows[:, via // 8] & (128 >> via % 8) > 0] |= rows[via]
    closed = np.unpackbits(rows, axis=1, count=len(relation)).astype(bool)
    np.fill_diagonal(closed, False)
    return closed


def reduction(relation: Relation) -> Relation:
    """A subset with the same closure: the smallest one, unless the relation has a cycle."""
    order = _topological_order(relation)
    return relation if order is None else _close_acyclic(relation, order)[1]


def _topological_order(relation: Relation) -> list[int] | None:
    waiting = relation.sum(axis=0)
    order = np.flatnonzero(waiting == 0).tolist()
    for vertex in order:
        waiting -= relation[vertex]
        order.extend(np.flatnonzero(relation[vertex] & (waiting == 0)).tolist())
    return order if len(order) == len(relation) else None


def _close_acyclic(relation: Relation, order: list[int]) -> tuple[Relation, Relation]:
    # Rows are bit sets by rank, so the lowest open bit is a successor that nothing else implies.
    size = len(relation)
    rank = np.argsort(order)
    reach = [0] * size
    closed, reduced = np.zeros_like(relation), np.zeros_like(relation)
    for vertex in reversed(order):
        row = np.packbits(relation[vertex][order], bitorder="little")
        remaining = int.from_bytes(row.tobytes(), "little")
        while remaining:
            lowest = remaining & -remaining
            successor = order[lowest.bit_length() - 1]
            reduced[vertex, successor] = True
            reach[vertex] |= lowest | reach[successor]
            remaining &= ~reach[vertex]
        row = np.frombuffer(reach[vertex].to_bytes(len(row), "little"), np.uint8)
        closed[vertex] = np.unpackbits(row, bitorder="little")[rank]
    return closed, reduced
