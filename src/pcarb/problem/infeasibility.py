"""Simple reasons why an instance has no tree."""

import numpy as np

from pcarb.problem.instance import Instance
from pcarb.problem.pieces import search, unreached_in_words
from pcarb.problem.relations import grouped

# The reason is a courtesy, so the search for it gives up after visiting this many vertices.
_MOST_VISITS = 3_000_000


def simple_infeasibility(instance: Instance) -> str | None:
    """Name a vertex that must be served and that no allowed path reaches, if there is one."""
    names, roots, sets = instance.names, instance.roots, instance.successors
    served, first = instance.must_be_served, sets.predecessors(instance.root)
    if len(roots) == 1 and len(first := first[served[first]]):
        root = names[instance.root]
        return f"{names[first[0]]!r} must precede the root {root!r}, which is on every path"
    leaving = grouped(np.column_stack([instance.tails, instance.heads]), instance.size)
    parent = search(leaving, roots)
    if len(parent) < instance.size and (cause := unreached_in_words(instance)):
        return cause
    visits, lists = 0, dict[int, set[int]]()
    for vertex in np.flatnonzero(served & (sets.counts > 0)).tolist():
        if visits > _MOST_VISITS:
            break
        if (leader := sets.leader[vertex]) not in lists:
            lists[leader] = set(sets.of(vertex).tolist())
        barred, above = lists[leader], vertex
        while above >= 0 and above not in barred:
            above, visits = parent[above], visits + 1
        if above < 0:
            continue
        found = search(leaving, roots, barred, vertex)
        visits += len(found)
        if vertex not in found:
            listed = ", ".join(repr(names[t]) for t in sorted(barred)[:5])
            more = ", ..." if len(barred) > 5 else ""
            return (
                f"no allowed path reaches {names[vertex]!r}: every path from the root "
                f"passes a vertex that it must precede ({listed}{more})"
            )
    return None
