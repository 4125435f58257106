"""Simple reasons why an instance has no tree."""

from collections.abc import Iterable

import numpy as np

from pcarb.problem.instance import Instance
from pcarb.problem.relations import precedence_matrix
from pcarb.problem.solution import PCMCA_WT


def explain_infeasibility(instance: Instance, problem: str) -> str:
    """A sentence about an instance that is known to be infeasible."""
    timed = " and has entry times" if problem == PCMCA_WT else ""
    return simple_obstacle(instance) or (
        f"each vertex can be reached, but no one tree keeps all the precedences{timed}"
    )


def simple_obstacle(instance: Instance) -> str | None:
    """Name a vertex that no allowed path reaches, if there is one."""
    names, root = instance.names, instance.root
    precedes = precedence_matrix(instance)
    for vertex in np.flatnonzero(precedes[:, root])[:1]:
        return f"{names[vertex]!r} must precede the root {names[root]!r}, which is on every path"
    start = instance.tails.searchsorted(np.arange(instance.size + 1))
    leaving = [_bit_set(instance.heads[start[i] : start[i + 1]]) for i in range(instance.size)]
    unreached = ~_reach(leaving, root, 0, 0) & ((1 << instance.size) - 1)
    if unreached:
        lost = (unreached & -unreached).bit_length() - 1
        return f"no path from the root reaches {names[lost]!r}"
    for vertex in np.flatnonzero(precedes.any(axis=1)).tolist():
        successors = np.flatnonzero(precedes[vertex])
        if not _reach(leaving, root, _bit_set(successors), 1 << vertex) >> vertex & 1:
            listed = ", ".join(repr(names[t]) for t in successors[:5])
            more = ", ..." if len(successors) > 5 else ""
            return (
                f"no allowed path reaches {names[vertex]!r}: every path from the root "
                f"passes a vertex that it must precede ({listed}{more})"
            )
    return None


def _bit_set(vertices: Iterable[int]) -> int:
    members = np.asarray(vertices)
    flags = np.bincount(members) > 0 if len(members) else np.zeros(0, bool)
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _reach(leaving: list[int], root: int, blocked: int, goal: int) -> int:
    reached = frontier = 1 << root
    while frontier and not reached & goal:
        vertex = frontier.bit_length() - 1
        new = leaving[vertex] & ~(reached | blocked)
        reached |= new
        frontier ^= new | 1 << vertex
    return reached
