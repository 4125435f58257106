"""Which vertices the sources reach, whatever the precedences, and what to do about the others."""

from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pcarb.problem.instance import Instance
from pcarb.problem.relations import grouped

Flags = NDArray[np.bool_]

_WORTH_LOADING_SCIPY = 50_000


def reached(instance: Instance, arcs: Flags | slice = slice(None)) -> Flags:
    """For each vertex, whether a path of these arcs leads to it from a source."""
    ends = np.column_stack([instance.tails[arcs], instance.heads[arcs]])
    flags = np.zeros(instance.size, bool)
    flags[instance.root] = flags[ends[ends[:, 0] == instance.root, 1]] = True
    if flags.all():
        return flags
    if instance.size < _WORTH_LOADING_SCIPY:
        flags[list(search(grouped(ends, instance.size), instance.roots))] = True
        return flags
    from scipy.sparse import coo_array, csgraph

    graph = coo_array((np.ones(len(ends)), tuple(ends.T)), shape=(instance.size,) * 2)
    return np.isfinite(csgraph.dijkstra(graph, indices=instance.roots, min_only=True))


def search(
    leaving: list[list[int]], roots: Iterable[int], barred: Collection[int] = (), goal: int = -1
) -> dict[int, int]:
    """Breadth-first parents, until the goal has one. Barred vertices are never left."""
    order = [root for root in roots if root not in barred]
    parent = dict.fromkeys([*order, *barred], -1)
    for vertex in order:
        for head in leaving[vertex]:
            if head not in parent:
                parent[head] = vertex
                order.append(head)
        if goal in parent or len(parent) == len(leaving):
            break
    return parent


def unreached_in_words(instance: Instance) -> str | None:
    """How many that must be served are not reached, and what would help. None if all are."""
    lost, served = ~reached(instance), instance.must_be_served
    if not (lost & served).any():
        return None
    start = "the root" if len(instance.roots) == 1 else "a source"
    facts = [f"no path from {start} reaches {instance.names[np.argmax(lost & served)]!r}"]
    apart, pieces = _other_pieces(instance)
    of_all = f"of the {instance.size:,} vertices"
    if count := int(apart.sum()):
        where = "1 other piece" if pieces == 1 else f"{pieces:,} other pieces"
        facts.append(f"{count:,} {of_all} {'lies' if count == 1 else 'lie'} in {where}")
    if count := int((lost & ~apart).sum()):
        facts.append(f"{count:,} {of_all} can only be reached against the direction of an arc")
    advice = "--reachable-only solves the part that can be reached, and lists the rest"
    if not (apart & served).any():
        advice = f"--undirected reaches all, and {advice}"
    return f"{'; '.join(facts)}. {advice}"


def _other_pieces(instance: Instance) -> tuple[Flags, int]:
    """The vertices that no links join to a source, and the number of their pieces."""
    both = instance.both_ways()
    leaving = grouped(np.column_stack([both.tails, both.heads]), instance.size)
    apart, pieces = ~reached(both), 0
    left = set(np.flatnonzero(apart).tolist())
    while left:
        left.difference_update(search(leaving, [left.pop()]))
        pieces += 1
    return apart, pieces


def reachable_part(instance: Instance) -> Instance:
    kept, origin = reached(instance), instance.origin
    lost = (instance.names[vertex] for vertex in np.flatnonzero(~kept))
    left_out = {**origin.left_out, **dict.fromkeys(lost, "no path reaches it")}
    part = instance.renumbered(np.flatnonzero(kept))
    return part.changed(origin=replace(part.origin, left_out=left_out))
