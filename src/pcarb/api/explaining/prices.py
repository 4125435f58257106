"""What dropping each rule would save, as a range that is proved.

A bound under some of the precedences holds under any more of them. So one solve can bound the
saving of all that it leaves out, and the search first looks for a few that cost as much as all.
"""

import math
from collections.abc import Collection
from contextlib import suppress
from itertools import product
from typing import Any

import numpy as np

from pcarb.api.explaining.subset_solver import SubsetSolver
from pcarb.problem.checker import broken_entries
from pcarb.problem.errors import CheckError
from pcarb.problem.relations import essential_pairs
from pcarb.problem.solution import PCMCA_WT, Solution
from pcarb.problem.successor_sets import Block, SuccessorSets
from pcarb.records.record import Record
from pcarb.runner.repair import as_solution

_SHARE_TO_NARROW, _SHARE_OF_A_ROUND = 0.3, 0.04
_MOST_TO_RETIME = 200


class PriceSearch:
    """A search that narrows the range of each rule's price.

    `best` is the best tree, with its `bound`. `trees` and `bounds` are those less each rule, by
    its row. The single pairs come before the classes.
    """

    def __init__(self, solver: SubsetSolver, first: Record, rules: list[Block]) -> None:
        assert first.parent and first.objective is not None
        self.solver, self.instance, self.problem = solver, solver.instance, first.problem
        self.best = Solution(first.parent, first.objective, first.entry_time)
        self.bound, self.free_bound, self.free_tree = first.bound or 0.0, 0.0, first.objective
        self.first, self.rules, self.rows = first, rules, frozenset(range(len(rules)))
        self.trees, self.bounds = np.full(len(rules), math.inf), np.zeros(len(rules))
        single = [(*before, *after) for before, after in rules if len(before) == len(after) == 1]
        self.pairs = np.array(single, np.int64).reshape(-1, 2)
        self.idle = self._implied()

    def pair_by_pair(self) -> "PriceSearch":
        """A search in which each pair of a class is a rule, and starts from its class's bound."""
        sets = self.instance.successors
        finer = PriceSearch(self.solver, self.first, sets.blocks(sets.count + 1))
        finer.best, finer.bound = self.best, self.bound
        finer.free_tree, finer.free_bound = self.free_tree, self.free_bound
        row = {pair: k for k, rule in enumerate(self.rules) for pair in product(*rule)}
        rows = np.array([row[s, t] for s, t in finer.pairs.tolist()])
        finer.bounds = self.bounds[rows]
        finer.trees = np.where(rows < len(self.pairs), self.trees[rows], math.inf)
        return finer

    def search(self) -> None:
        needed = self._narrow()
        for row in self._tight()[:_MOST_TO_RETIME]:
            self._try(self.best.parent, row)
        # Again with what quick solves have left over, for as long as more time could help.
        stopped = -1
        while self.solver.seconds_left and stopped < (stopped := self.solver.stopped):
            self._round(needed)

    def _round(self, needed: Collection[int]) -> None:
        """A solve for each open question: the best tree, the same without all rules, or one."""
        gaps = {self.rows: self.best.objective - self.bound}
        gaps[frozenset()] = self.free_tree - self.free_bound
        wholes = [rows for rows, gap in gaps.items() if gap > 1e-11 * self.best.objective]
        todo = [row for row in sorted(needed, key=self.trees.__getitem__) if self._is_open(row)]
        todo = todo if len(self.rows) > 1 else []
        # Every range is as wide as the best tree's gap, so that gets more than its part.
        for done, rows in enumerate(wholes):
            if self.solver.seconds_left:
                self.solver.announce(f"solving again with {'all' if rows else 'no'} precedences")
                self._solve(rows, 1 / (len(wholes) - done + min(len(todo), 2)))
        for done, row in enumerate(todo):
            if self.solver.seconds_left and self._is_open(row):
                self.solver.announce(f"pricing {done + 1} of {len(todo)}")
                self._solve(self.rows - {row}, 1 / (len(todo) - done))

    def saving(self, row: int) -> tuple[float, float, float]:
        """At least, at most, and by the trees that were found."""
        if self.idle[row]:
            return 0, 0, 0
        least, most = self._range(self.trees[row], self.bounds[row])
        return least, most, float(np.clip(self.best.objective - self.trees[row], least, most))

    def total(self) -> tuple[float, float]:
        return self._range(self.free_tree, self.free_bound) if self.rows else (0, 0)

    def _range(self, tree: float, bound: float) -> tuple[float, float]:
        noise, most = 1e-11 * self.best.objective, float(self.best.objective - bound)
        least = max(float(self.bound - tree), 0.0)
        most = most if most > noise else 0.0
        return (most if most - least <= noise else least), most

    def _is_open(self, row: int) -> bool:
        known = min(self.trees[row], self.best.objective)
        return not self.idle[row] and bool(self.bounds[row] < known * (1 - 1e-11))

    def _narrow(self) -> Collection[int]:
        """Add the precedences that the last tree breaks, until it breaks none or costs no less."""
        solver, rows = self.solver, set[int]()
        enough = solver.seconds_left * (1 - _SHARE_TO_NARROW) if solver.deadline < math.inf else 0
        while solver.seconds_left and (not rows or solver.seconds_left > enough):
            solver.announce(f"looking for those that matter: {len(rows)} so far")
            tree = self._solve(rows, _SHARE_OF_A_ROUND * (1 if rows else 5))
            if tree is None:
                break
            if tree.objective >= self.best.objective:
                return rows
            broken = np.flatnonzero(self._broken(tree) & ~self.idle)
            if rows.issuperset(broken.tolist()):
                return rows
            rows.update(broken.tolist())
        return self.rows

    def _solve(self, rows: Collection[int], share: float) -> Solution | None:
        record = self.solver.solve(self._rules(rows), share, self.best.parent)
        bound, left_out = record.bound or 0.0, sorted(self.rows.difference(rows))
        self.bound = max(self.bound, bound)
        self.bounds[left_out] = np.maximum(self.bounds[left_out], bound)
        self.free_bound = max(self.free_bound, 0 if rows else bound)
        if record.parent is None or record.objective is None:
            return None
        tree = Solution(record.parent, record.objective, record.entry_time)
        self.free_tree = min(self.free_tree, tree.objective)
        broken = np.flatnonzero(self._broken(tree)).tolist()
        if len(broken) == 1:
            self.trees[broken] = np.minimum(self.trees[broken], tree.objective)
        with suppress(CheckError):
            whole = as_solution(self.instance, self.problem, tree.parent)
            self.best = whole if whole.objective < self.best.objective else self.best
        return tree

    def _rules(self, rows: Collection[int]) -> list[Block]:
        return [self.rules[row] for row in sorted(rows)]

    def _broken(self, tree: Solution) -> np.ndarray:
        """For each rule."""
        vertices, (before, after) = np.arange(self.instance.size + 1), self.pairs.T
        single = SuccessorSets(vertices[:-1], before.searchsorted(vertices), after)
        sets, classes = self.instance.successors, self.rules[len(before) :]
        leaders: Any = sets.owners[broken_entries(self.instance, tree, sets)] if classes else []
        of_classes = np.isin([sets.leader[own[0]] for own, _ in classes], leaders)
        return np.append(broken_entries(self.instance, tree, single), of_classes)

    def _try(self, parent: tuple[int, ...], row: int) -> None:
        if self.solver.seconds_left:
            cost = as_solution(
                self.solver.under(self._rules(self.rows - {row})), self.problem, parent
            )
            self.trees[row] = min(self.trees[row], cost.objective)

    def _tight(self) -> list[int]:
        """Those for which the best tree may be waiting."""
        if self.best.entry_time is None:
            return []
        before, after = np.array(self.best.entry_time)[self.pairs.T]
        tight = np.flatnonzero(np.isclose(before, after) & ~self.idle[: len(before)])
        return [*range(len(before), len(self.rows)), *tight.tolist()]

    def _implied(self) -> np.ndarray:
        """The root comes first anyway. With times, so does a vertex that does through a chain.

        But times alone would let it lie below the other, if free arcs lead there.
        """
        instance, (before, after) = self.instance, self.pairs.T
        implied = np.isin(before, instance.roots)
        if self.problem == PCMCA_WT and not instance.successors.has_large_classes:
            keys = [
                ends.astype(np.int64) @ (instance.size, 1)
                for ends in (self.pairs, essential_pairs(instance))
            ]
            free = instance.costs == 0
            may_lie_below = np.isin(after, instance.tails[free]) & np.isin(
                before, instance.heads[free]
            )
            implied |= ~np.isin(keys[0], keys[1]) & ~may_lie_below
        return np.append(implied, np.zeros(len(self.rows) - len(implied), bool))
