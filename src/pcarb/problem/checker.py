"""The independent checker. It shares no code with the models and imports no solver."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from pcarb.problem.errors import CheckError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution
from pcarb.problem.successor_sets import SuccessorSets

# Room for the rounding of doubles, relative to the numbers compared, and for nothing more.
_ROUNDING = 1e-12


def check(instance: Instance, solution: Solution) -> float:
    """Return the solution's cost, recomputed, or raise `CheckError` at the first fault."""
    parent, times = solution.parent, solution.entry_time
    arc_costs = _check_arcs(instance, parent)
    _check_precedences(instance, parent)
    spans = arc_costs if times is None else _check_times(instance, parent, arc_costs, times)
    cost = math.fsum(spans.tolist())
    if not math.isclose(cost, solution.objective, rel_tol=_ROUNDING):
        raise CheckError(f"the objective is given as {solution.objective:.15g} but is {cost:.15g}")
    return cost


def _check_arcs(instance: Instance, parent: Sequence[int]) -> NDArray[np.float64]:
    """The cost of the arc into each vertex; 0 for one that needs none and has none."""
    names = instance.names
    if len(parent) != instance.size:
        raise CheckError(f"there are {len(parent)} parents for {instance.size} vertices")
    needs_parent = instance.must_be_served.tolist()
    for root in instance.roots:
        if parent[root] != -1:
            raise CheckError(f"the root {names[root]!r} has a parent")
        needs_parent[root] = False
    for vertex, above in enumerate(parent):
        if not 0 <= above < instance.size and (needs_parent[vertex] or above != -1):
            raise CheckError(f"vertex {names[vertex]!r} has no parent among the vertices")
    is_unused = np.asarray(parent) < 0
    costs = np.where(is_unused, 0, instance.costs_between(parent, np.arange(instance.size)))
    is_unused[list(instance.roots)] = False
    if len(unfed := np.flatnonzero(np.append(is_unused, False)[list(parent)])):
        lost = unfed[0]
        raise CheckError(f"{names[lost]!r} hangs from {names[parent[lost]]!r}, which has no parent")
    if np.isinf(costs).any():
        lost = int(costs.argmax())
        raise CheckError(f"the instance has no arc {names[parent[lost]]!r} -> {names[lost]!r}")
    return costs


def broken_entries(
    instance: Instance, solution: Solution, sets: SuccessorSets
) -> NDArray[np.bool_]:
    """For each of the sets' members, whether the tree or its times break a precedence to it."""
    broken = _predecessor_below(instance, solution.parent, sets) >= 0
    if solution.entry_time is not None:
        broken |= _late(np.asarray(solution.entry_time, float), sets)
    return broken


def _check_precedences(instance: Instance, parent: Sequence[int]) -> None:
    names, sets = instance.names, instance.successors
    below = _predecessor_below(instance, parent, sets)
    if len(broken := np.flatnonzero(below >= 0)):
        s, t = below[broken[0]], sets.members[broken[0]]
        raise CheckError(
            f"{names[s]!r} must precede {names[t]!r}, which lies on its path from the root"
        )


def _predecessor_below(
    instance: Instance, parent: Sequence[int], sets: SuccessorSets
) -> NDArray[np.int64]:
    """For each of the sets' members, a vertex in its subtree that has it in its list, or -1."""
    names = instance.names
    by_parent = np.argsort(parent)
    start = np.asarray(parent)[by_parent].searchsorted(np.arange(instance.size + 1)).tolist()
    children, preorder = by_parent.tolist(), []
    stack = children[: start[0]]  # those without a parent
    while stack:
        vertex = stack.pop()
        preorder.append(vertex)
        stack += children[start[vertex] : start[vertex + 1]]
    if len(preorder) < instance.size:
        lost = min(set(range(instance.size)) - set(preorder))
        raise CheckError(f"a cycle of parents cuts vertex {names[lost]!r} off from the root")

    # A subtree is a run of the preorder.
    subtree_size = [1] * (instance.size + 1)
    for vertex in reversed(preorder):
        subtree_size[parent[vertex]] += subtree_size[vertex]
    first = np.argsort(preorder)
    end = first + subtree_size[:-1]
    below, size = np.full(len(sets.members), -1), instance.size
    # With the vertices in the order of their leaders and then in preorder, those below are a run.
    keys = np.append(np.sort(size * sets.leader + first), size * size)
    lowest, highest = np.full(size, size), np.full(size, -1)
    np.minimum.at(lowest, sets.leader, first)
    np.maximum.at(highest, sets.leader, first)
    may_be = (highest[sets.owners] > first[sets.members]) & (
        lowest[sets.owners] < end[sets.members]
    )
    inner = np.flatnonzero(may_be)
    base, members = size * sets.owners[inner], sets.members[inner]
    found = keys[keys.searchsorted(base + first[members])] - base
    is_below = found < end[members]
    below[inner[is_below]] = np.array(preorder)[found[is_below]]
    return below


def _late(entry: NDArray[np.float64], sets: SuccessorSets) -> NDArray[np.bool_]:
    latest = np.full(len(entry), -np.inf)
    np.maximum.at(latest, sets.leader, entry)
    return np.asarray(entry[sets.members] < (latest * (1 - _ROUNDING))[sets.owners])


def _check_times(
    instance: Instance,
    parent: Sequence[int],
    arc_costs: NDArray[np.float64],
    times: Sequence[float],
) -> NDArray[np.float64]:
    """The time from entering each vertex's parent to entering it; 0 for the root."""
    names = instance.names
    if len(times) != instance.size or not all(map(math.isfinite, times)):
        raise CheckError(f"there must be a finite entry time for each of {instance.size} vertices")
    if list(parent).count(-1) > len(instance.roots):
        raise CheckError("a tree with entry times must have all vertices, the optional ones too")
    for root in instance.roots:
        if times[root] != 0:
            raise CheckError(f"the root {names[root]!r} is entered at {times[root]:.15g}, not at 0")
    entry = np.asarray(times, float)
    departure = np.where(np.asarray(parent) >= 0, entry[list(parent)], 0)
    arrival = departure + arc_costs
    if len(early := np.flatnonzero(entry < arrival * (1 - _ROUNDING))):
        vertex = early[0]
        raise CheckError(
            f"{names[vertex]!r} is entered at {times[vertex]:.15g}, but the flow from "
            f"{names[parent[vertex]]!r} arrives at {arrival[vertex]:.15g}"
        )
    if len(broken := instance.successors.members[_late(entry, instance.successors)]):
        t = broken[0]
        s = max(instance.successors.predecessors(t), key=entry.__getitem__)
        raise CheckError(
            f"{names[t]!r} is entered at {times[t]:.15g}, "
            f"before its predecessor {names[s]!r} at {times[s]:.15g}"
        )
    return entry - departure
