"""The independent checker. It shares no code with the models and imports no solver."""

import math
from collections.abc import Sequence

import numpy as np

from pcarb.problem.errors import CheckError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution

# Room for the rounding of doubles, relative to the numbers compared, and for nothing more.
_ROUNDING = 1e-12


def check(instance: Instance, solution: Solution) -> float:
    """Return the solution's cost, recomputed, or raise `CheckError` at the first fault."""
    parent, times = solution.parent, solution.entry_time
    arc_costs = _check_arcs(instance, parent)
    _check_precedences(instance, parent)
    if times is None:
        cost = math.fsum(arc_costs.values())
    else:
        _check_times(instance, parent, arc_costs, times)
        cost = math.fsum(times[vertex] - times[parent[vertex]] for vertex in arc_costs)
    if not math.isclose(cost, solution.objective, rel_tol=_ROUNDING):
        raise CheckError(f"the objective is given as {solution.objective:.15g} but is {cost:.15g}")
    return cost


def _check_arcs(instance: Instance, parent: Sequence[int]) -> dict[int, float]:
    names = instance.names
    if len(parent) != instance.size:
        raise CheckError(f"there are {len(parent)} parents for {instance.size} vertices")
    if parent[instance.root] != -1:
        raise CheckError(f"the root {names[instance.root]!r} has a parent")
    costs = {}
    for vertex, above in enumerate(parent):
        if vertex == instance.root:
            continue
        if not 0 <= above < instance.size:
            raise CheckError(f"vertex {names[vertex]!r} has no parent among the vertices")
        costs[vertex] = instance.cost(above, vertex)
        if costs[vertex] == math.inf:
            raise CheckError(f"the instance has no arc {names[above]!r} -> {names[vertex]!r}")
    return costs


def _check_precedences(instance: Instance, parent: Sequence[int]) -> None:
    names = instance.names
    children: list[list[int]] = [[] for _ in parent]
    for vertex, above in enumerate(parent):
        if vertex != instance.root:
            children[above].append(vertex)
    preorder, stack = [], [instance.root]
    while stack:
        preorder.append(stack.pop())
        stack.extend(children[preorder[-1]])
    if len(preorder) < instance.size:
        lost = min(set(range(instance.size)) - set(preorder))
        raise CheckError(f"a cycle of parents cuts vertex {names[lost]!r} off from the root")

    # A subtree is a run of the preorder.
    subtree_size = [1] * instance.size
    for vertex in reversed(preorder[1:]):
        subtree_size[parent[vertex]] += subtree_size[vertex]
    first = np.argsort(preorder)
    end = first + subtree_size
    before, after = instance.precedences.T
    below = (first[after] < first[before]) & (first[before] < end[after])
    for s, t in instance.precedences[below][:1]:
        raise CheckError(
            f"{names[s]!r} must precede {names[t]!r}, which lies on its path from the root"
        )


def _check_times(
    instance: Instance, parent: Sequence[int], arc_costs: dict[int, float], times: Sequence[float]
) -> None:
    names = instance.names
    if len(times) != instance.size or not all(map(math.isfinite, times)):
        raise CheckError(f"there must be a finite entry time for each of {instance.size} vertices")
    if times[instance.root] != 0:
        raise CheckError(f"the root is entered at {times[instance.root]:.15g}, not at 0")
    for vertex, cost in arc_costs.items():
        arrival = times[parent[vertex]] + cost
        if times[vertex] < arrival * (1 - _ROUNDING):
            raise CheckError(
                f"{names[vertex]!r} is entered at {times[vertex]:.15g}, but the flow from "
                f"{names[parent[vertex]]!r} arrives at {arrival:.15g}"
            )
    before, after = np.asarray(times)[instance.precedences.T]
    for s, t in instance.precedences[after < before * (1 - _ROUNDING)][:1]:
        raise CheckError(
            f"{names[t]!r} is entered at {times[t]:.15g}, "
            f"before its predecessor {names[s]!r} at {times[s]:.15g}"
        )
