"""The costs that a model sees, and the way back to the user's. docs/numbers.md has the proofs."""

import math
from dataclasses import dataclass

import numpy as np

from pcarb.graphs.graph import Graph, subgraph
from pcarb.graphs.greedy.in_order import tree_in_order
from pcarb.graphs.greedy.prim import prim_parents
from pcarb.kernels.jit import Floats
from pcarb.problem.instance import DerivedInstance, Instance
from pcarb.problem.solution import PCMCA_WT, Solution
from pcarb.run import best_timed
from pcarb.scip.big_m import largest_number

_DECIMALS = 9
# Up to this many units, costs suit every solver as they are.
_NARROW = 1e5
# Up to these, in units, sums of costs are exact in doubles with digits to spare.
_LARGEST_COST, _LARGEST_TREE = 1e11, 2.0**48
# Costs on no grid are scaled to just below this power of two.
_OFF_GRID_BITS = 14
# SCIP's tolerances are absolute. Numbers of more bits than the first are scaled to the second,
# without and with waiting times.
_SCIP_BITS = {False: (20, 20), True: (17, 12)}


@dataclass(frozen=True)
class _Factor:
    """A scaling: the user's costs times `multiplier`, over `divisor`."""

    multiplier: float
    divisor: float
    whole: bool

    def apply(self, costs: Floats) -> Floats:
        scaled = costs * self.multiplier
        if self.whole and self.multiplier > 1:
            rounded = np.rint(scaled)
            scaled = np.where(rounded / self.multiplier == costs, rounded, scaled)
        return np.minimum(scaled, 1e290 * self.divisor) / self.divisor

    def undo(self, value: float) -> float:
        return value * self.divisor / self.multiplier


@dataclass(frozen=True)
class _Tiers:
    """A closed gap: costs from `dear` to `top` fall by one amount, so `dear` becomes `lowered`."""

    dear: float
    top: float
    lowered: float

    def apply(self, costs: Floats) -> Floats:
        return costs - (self.dear - self.lowered) * ((self.dear <= costs) & (costs <= self.top))

    def undo(self, value: float) -> float:
        return value + (self.dear - self.lowered) * (value // self.lowered)


class CostScale:
    """An instance with the costs that a model sees, and the way back to the user's.

    `instance` has all arcs, and `graph` those that a best tree may need. `known` is the cost of
    some tree, if one is at hand. For SCIP the costs are also brought into its range, and with
    `integer` a wide gap between two tiers of costs is closed.
    """

    def __init__(
        self,
        instance: Instance,
        graph: Graph,
        problem: str,
        *,
        for_scip: bool = False,
        integer: bool = False,
        known: float = math.inf,
    ) -> None:
        self._users, self._timed = instance, problem == PCMCA_WT
        graph, self._factor = _useful_arcs(instance, graph, self._timed, known)
        self.dearest = float(graph.cost.max(initial=0))
        self.whole, self.unit = self._factor.whole, 1.0
        self.narrow = _is_narrow(self.dearest, self._factor)
        self._tiers = None
        if for_scip and integer and self.whole and not self.narrow:
            self._tiers = _find_tiers(self._scaled(graph), self._timed)
        if for_scip:
            bits = math.frexp(largest_number(self._scaled(graph), problem))[1]
            most, best = _SCIP_BITS[self._timed]
            self.unit = 2.0 ** (best - bits) if bits > most else 1.0
        unchanged = self._factor.undo(1) == self.unit == 1 and not self._tiers
        self.graph = graph if unchanged else self._scaled(graph)
        self.instance = instance if unchanged else self._with(self._apply(instance.costs))

    def undo(self, bound: float) -> float:
        bound /= self.unit
        if self._tiers and math.isfinite(bound):
            bound = self._tiers.undo(bound)
        return self._factor.undo(bound)

    def restore(self, solution: Solution) -> Solution:
        if self.instance is self._users:
            return solution
        unit = self.unit
        if self._tiers:
            exact, unit = self._with(self._factor.apply(self._users.costs)), 1.0
            retimed = best_timed(exact, solution.parent, self._timed)
            assert retimed
            solution = retimed
        undo = self._factor.undo
        times = solution.entry_time and tuple(undo(time / unit) for time in solution.entry_time)
        return Solution(solution.parent, undo(solution.objective / unit), times)

    def _apply(self, costs: Floats) -> Floats:
        costs = self._factor.apply(costs)
        return (self._tiers.apply(costs) if self._tiers else costs) * self.unit

    def _scaled(self, graph: Graph) -> Graph:
        return graph._replace(cost=self._apply(graph.cost))

    def _with(self, costs: Floats) -> Instance:
        parts = self._users.arguments()
        parts["costs"] = costs
        return DerivedInstance(**parts)


def _useful_arcs(
    instance: Instance, graph: Graph, timed: bool, known: float
) -> tuple[Graph, _Factor]:
    """Narrow the range of the costs with cheap trees, for as long as it is wide."""
    factor = _choose_factor(graph.cost, graph.size)
    for tree_cost in (_ordered_tree_cost, _prim_tree_cost):
        if not _is_narrow(graph.cost.max(initial=0), factor):
            known = min(known, tree_cost(instance, graph, timed))
            graph, factor = _drop_dearer(graph, known * (1 + 1e-9))
    return graph, factor


def _ordered_tree_cost(instance: Instance, graph: Graph, timed: bool) -> float:
    return tree_in_order(graph, graph.cost, timed)[1]


def _prim_tree_cost(instance: Instance, graph: Graph, timed: bool) -> float:
    if (tree := prim_parents(graph)) is None:
        return math.inf
    solution = best_timed(instance, tree, timed)
    return solution.objective if solution else math.inf


def _drop_dearer(graph: Graph, known: float) -> tuple[Graph, _Factor]:
    """Drop the arcs that cost more than a whole known tree, unless they do no harm."""
    useful = graph.cost <= known
    factor = _choose_factor(graph.cost[useful], graph.size)
    if factor.whole:
        harmless = graph.cost <= max(known, factor.undo(_NARROW))
        wider = _choose_factor(graph.cost[harmless], graph.size)
        if _is_narrow(graph.cost[harmless].max(initial=0), wider):
            useful, factor = harmless, wider
    return subgraph(graph, useful), factor


def _is_narrow(dearest: float, factor: _Factor) -> bool:
    return bool(factor.whole and dearest <= factor.undo(_NARROW))


def _choose_factor(costs: Floats, size: int) -> _Factor:
    """Whole numbers with no common factor where the costs allow; else a power of two."""
    largest = float(costs.max(initial=0))
    for decimals in range(_DECIMALS + 1):
        multiplier = 10.0**decimals
        if largest * multiplier > min(_LARGEST_COST, _LARGEST_TREE / size):
            break
        whole = np.rint(costs * multiplier)
        if np.array_equal(whole / multiplier, costs):
            return _Factor(multiplier, _common_factor(whole), True)
    # In two steps, as the power for the tiniest costs is too large for a double.
    bits = _OFF_GRID_BITS - math.frexp(largest)[1]
    return _Factor(2.0 ** (bits // 2), 2.0 ** (bits // 2 - bits), False)


def _common_factor(whole: Floats) -> int:
    # A sample mostly settles it.
    if np.gcd.reduce(whole[:: 1 + len(whole) // 500].astype(np.int64)) == 1:
        return 1
    return max(1, int(np.gcd.reduce(whole.astype(np.int64))))


def _find_tiers(graph: Graph, timed: bool) -> _Tiers | None:
    """Dear arcs so far above the rest that a best tree first has as few of them as it can."""
    top = float(graph.cost.max())
    dear = float(graph.cost[graph.cost > top / 2].min())
    most = np.zeros(graph.size)
    np.maximum.at(most, graph.head, graph.cost - dear * (graph.cost >= dear))
    # With waiting times, one arc's cost can be paid by every other vertex.
    lowered = 1 + float(most.sum()) * (graph.size if timed else 1)
    return _Tiers(dear, top, lowered) if 2 * lowered < dear else None
