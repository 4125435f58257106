"""Simple reasons why an instance has no tree."""

import numpy as np

from pcarb.problem.instance import Instance
from pcarb.problem.relations import grouped

# The reason is a courtesy, so the search for it gives up after visiting this many vertices.
_MOST_VISITS = 3_000_000


def simple_infeasibility(instance: Instance) -> str | None:
    """Name a vertex that no allowed path reaches, if there is one."""
    names, root, sets = instance.names, instance.root, instance.successors
    if len(first := sets.predecessors(root)):
        return f"{names[first[0]]!r} must precede the root {names[root]!r}, which is on every path"
    leaving = grouped(np.column_stack([instance.tails, instance.heads]), instance.size)
    parent = _search(leaving, root, [], -1)
    if len(parent) < instance.size:
        lost = next(vertex for vertex in range(instance.size) if vertex not in parent)
        return f"no path from the root reaches {names[lost]!r}"
    visits, lists = 0, dict[int, tuple[list[int], set[int]]]()
    for vertex in np.flatnonzero(sets.counts).tolist():
        if visits > _MOST_VISITS:
            break
        if (leader := sets.leader[vertex]) not in lists:
            lists[leader] = (own := sets.of(vertex).tolist()), set(own)
        (successors, barred), above = lists[leader], vertex
        while above != root and above not in barred:
            above, visits = parent[above], visits + 1
        if above == root:
            continue
        reached = _search(leaving, root, successors, vertex)
        visits += len(reached)
        if vertex not in reached:
            listed = ", ".join(repr(names[t]) for t in successors[:5])
            more = ", ..." if len(successors) > 5 else ""
            return (
                f"no allowed path reaches {names[vertex]!r}: every path from the root "
                f"passes a vertex that it must precede ({listed}{more})"
            )
    return None


def unreachable(instance: Instance) -> list[int]:
    """Whatever the precedences."""
    if np.count_nonzero(instance.tails == instance.root) == instance.size - 1:
        return []
    leaving = grouped(np.column_stack([instance.tails, instance.heads]), instance.size)
    reached = _search(leaving, instance.root, [], -1)
    return [vertex for vertex in range(instance.size) if vertex not in reached]


def _search(leaving: list[list[int]], root: int, barred: list[int], goal: int) -> dict[int, int]:
    """Breadth-first parents, until the goal has one. Barred vertices are never left."""
    parent, order = dict.fromkeys([root, *barred], root), [root]
    for vertex in order:
        for head in leaving[vertex]:
            if head not in parent:
                parent[head] = vertex
                order.append(head)
        if goal in parent or len(parent) == len(leaving):
            break
    return parent
