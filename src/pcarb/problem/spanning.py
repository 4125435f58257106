"""Several sources and optional vertices, as the paper's problem. See docs/networks.md."""

import math
from collections.abc import Sequence

import numpy as np

from pcarb.problem.errors import InputError
from pcarb.problem.instance import DerivedInstance, Instance
from pcarb.problem.pieces import reached
from pcarb.problem.solution import PCMCA_WT, Solution

ADDED_VERTICES = ("added", "root of the sources"), ("added", "parent of the unused")


class SpanningForm:
    """An instance with one root and no optional vertex, which is all that a model can solve.

    The user's vertices keep their positions. A new root feeds the sources, and the optional
    vertices that are not used hang from a new vertex, which all that must be served precede.
    """

    def __init__(self, users: Instance, problem: str) -> None:
        self._users, self._timed, self.instance = users, problem == PCMCA_WT, users
        if users.is_spanning:
            return
        if self._timed and users.optional is not None:
            raise InputError(
                "optional vertices can only be solved as pcmca: every model of pcmca-wt gives each "
                "vertex an entry time, and would charge waits for those that are not used"
            )
        self._root, self._unused = users.size, users.size + 1
        self.instance = self._built()

    def spanning_tree(self, parent: Sequence[int]) -> tuple[int, ...]:
        """From the parents of the user's vertices."""
        users, tree = self._users, np.array(parent)
        if users.is_spanning:
            return tuple(parent)
        tree[(tree < 0) & ~users.must_be_served] = self._unused
        if self._timed:
            tree[np.isin(tree, users.roots)] = self._root
        tree[list(users.roots)] = self._root
        return (*tree.tolist(), -1, self._root)[: self.instance.size]

    def users_parents(self, tree: Sequence[int]) -> tuple[int, ...]:
        """Without the optional vertices that lead to none that must be served."""
        users = self._users
        if users.is_spanning:
            return tuple(tree)
        parent, roots = [-1] * users.size, set(users.roots)
        for vertex in np.flatnonzero(users.must_be_served).tolist():
            while vertex not in roots and parent[vertex] < 0:
                if (above := tree[vertex]) == self._root:
                    above = min(users.roots, key=lambda source: users.cost(source, vertex))
                parent[vertex], vertex = above, above
        return tuple(parent)

    def restore(self, solution: Solution) -> Solution:
        users = self._users
        if users.is_spanning:
            return solution
        parent = self.users_parents(solution.parent)
        if solution.entry_time is None:
            return Solution(parent, math.fsum(Solution(parent, 0).arc_costs(users)))
        times = np.where(np.array(parent) < 0, 0, solution.entry_time[: users.size])
        return Solution(parent, solution.objective, tuple(times.tolist()))

    def _built(self) -> Instance:
        users, roots = self._users, np.array(self._users.roots)
        kept, optional = ~np.isin(users.heads, roots), np.flatnonzero(~users.must_be_served)
        tails = users.tails[kept]
        if self._timed:
            # Or a source could wait once for all of its children.
            tails = np.where(np.isin(tails, roots), self._root, tails)
        free = [(self._root, source) for source in users.roots]
        pairs = [(s, self._root) for s in self._before_a_source()] if self._timed else []
        if len(optional):
            free += [(self._root, self._unused), *((self._unused, v) for v in optional.tolist())]
            pairs += [(s, self._unused) for s in np.flatnonzero(users.must_be_served).tolist()]
        names = users.names + ADDED_VERTICES[: 2 if len(optional) else 1]
        ends = np.vstack([np.column_stack([tails, users.heads[kept]]), free]).T
        costs = np.append(users.costs[kept], np.zeros(len(free)))
        sets = users.successors.renumbered(np.arange(users.size), len(names))
        whole = DerivedInstance(names, ends[0], ends[1], costs, sets, self._root, users.name)  # type: ignore[arg-type]
        return whole.with_pairs(np.array(pairs, np.int64))

    def _before_a_source(self) -> list[int]:
        """These would have to be entered at time 0, which takes a path of free arcs."""
        users, early = self._users, before_sources(self._users)
        at_once = reached(users, users.costs == 0) if early else ()
        if free := [(s, t) for s, t in early if at_once[s]]:
            s, t = (users.names[end] for end in free[0])
            raise InputError(
                f"{s!r} must precede the source {t!r}, which feeds from time 0. With waiting "
                "times, that cannot be solved for a vertex that free links reach; drop it"
            )
        return [s for s, _ in early]


def before_sources(instance: Instance) -> list[tuple[int, int]]:
    """The precedences of a vertex that is no source before one that is."""
    sets, roots = instance.successors, instance.roots
    return [(s, t) for t in roots for s in sets.predecessors(t).tolist() if s not in roots]
