"""Simple reasons why an instance has no tree."""

import numpy as np

from pcarb.problem.instance import Instance
from pcarb.problem.relations import bit_masks, precedence_matrix
from pcarb.problem.solution import PCMCA_WT


def explain_infeasibility(instance: Instance, problem: str) -> str:
    """A sentence about an instance that is known to be infeasible."""
    timed = " and has entry times" if problem == PCMCA_WT else ""
    return simple_obstacle(instance) or (
        f"no vertex is cut off by its successors alone, but no tree keeps all precedences{timed}"
    )


def simple_obstacle(instance: Instance) -> str | None:
    """Name a vertex that no allowed path reaches, if there is one."""
    names, root = instance.names, instance.root
    precedes = precedence_matrix(instance)
    for vertex in np.flatnonzero(precedes[:, root])[:1]:
        return f"{names[vertex]!r} must precede the root {names[root]!r}, which is on every path"
    adjacent = np.zeros_like(precedes)
    adjacent[instance.tails, instance.heads] = True
    leaving, blocked = bit_masks(adjacent), bit_masks(precedes)
    unreached = ~_reach(leaving, root, 0, 0) & ((1 << instance.size) - 1)
    if unreached:
        lost = (unreached & -unreached).bit_length() - 1
        return f"no path from the root reaches {names[lost]!r}"
    for vertex in np.flatnonzero(precedes.any(axis=1)).tolist():
        if not _reach(leaving, root, blocked[vertex], 1 << vertex) >> vertex & 1:
            successors = np.flatnonzero(precedes[vertex])
            listed = ", ".join(repr(names[t]) for t in successors[:5])
            more = ", ..." if len(successors) > 5 else ""
            return (
                f"no allowed path reaches {names[vertex]!r}: every path from the root "
                f"passes a vertex that it must precede ({listed}{more})"
            )
    return None


def _reach(leaving: list[int], root: int, blocked: int, goal: int) -> int:
    reached = frontier = 1 << root
    while frontier and not reached & goal:
        vertex = frontier.bit_length() - 1
        new = leaving[vertex] & ~(reached | blocked)
        reached |= new
        frontier ^= new | 1 << vertex
    return reached
