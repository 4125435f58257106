"""The forms in which a user can give a first tree."""

import os
from collections.abc import Hashable, Mapping

import numpy as np

from pcarb.api.result import Result
from pcarb.formats.solutions.solution_file import read_solution
from pcarb.formats.text import PathLike
from pcarb.problem.checker import check
from pcarb.problem.errors import CheckError, InputError, warn
from pcarb.problem.instance import Instance
from pcarb.problem.names import VertexIndex
from pcarb.problem.solution import Solution
from pcarb.runner.repair import as_solution, repaired_tree
from pcarb.runner.settings import Heuristic

Start = Result | Solution | Mapping[Hashable, Hashable] | PathLike | Heuristic


def checked_start(
    instance: Instance, problem: str, start: Start | None
) -> tuple[int, ...] | Heuristic | None:
    """Only the parents count, so a tree of either problem, or under other costs, will do.

    One that has lost an arc, or breaks a precedence, is repaired.
    """
    if start is None or isinstance(start, Heuristic):
        return start
    try:
        parent = _parents(instance, start)
        _require_tree(instance, parent)
    except CheckError as error:
        raise InputError(f"the start is no valid tree of this instance: {error}") from None
    try:
        return as_solution(instance, problem, parent).parent
    except CheckError as error:
        repaired = repaired_tree(instance, problem, parent)
        changes = sum(old != new for old, new in zip(parent, repaired or parent, strict=True))
        result = f"new parents: {changes}" if repaired else "that failed, so it is not used"
        warn(f"the start no longer fits ({error}), and is repaired; {result}")
        return repaired


def _require_tree(instance: Instance, parent: tuple[int, ...]) -> None:
    """On the instance's vertices and from its root, whatever its arcs and precedences."""
    if len(parent) != instance.size:
        raise CheckError(f"it has {len(parent)} vertices, not {instance.size}")
    arcs = [(above, vertex) for vertex, above in enumerate(parent) if 0 <= above < instance.size]
    tails, heads = np.array(arcs, np.int32).reshape(-1, 2).T
    bare = instance.changed(tails=tails, heads=heads, costs=np.zeros(len(arcs)), precedences=())
    # One that has become a site to serve since is a matter for the repair.
    unused = np.array(parent) == -1
    bare = bare if instance.optional is None else bare.changed(optional=unused)
    check(bare, Solution(parent, 0))


def _parents(instance: Instance, start: object) -> tuple[int, ...]:
    if isinstance(start, Result):
        if start.parent is None:
            raise InputError(f"the start has no tree: its run ended as {start.status!r}")
        start = start.parent
    if isinstance(start, str | os.PathLike):
        start = read_solution(instance, start)
    if isinstance(start, Solution):
        return start.parent
    if not isinstance(start, Mapping):
        raise InputError(
            "a start is a Result, a Solution, a solution file, a dictionary of parents or a "
            f"Heuristic, not {type(start).__name__}"
        )
    positions, parent = VertexIndex(instance.names), [-1] * instance.size
    try:
        for vertex, above in start.items():
            if above is not None:
                parent[positions.find(vertex)] = positions.find(above)
    except InputError as error:
        raise CheckError(f"it has an {error}") from None
    return tuple(parent)
