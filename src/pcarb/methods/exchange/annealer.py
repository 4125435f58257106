"""One tree of a reduced network, as it is annealed."""

import math
from collections.abc import Collection

import numpy as np

from pcarb.graphs.timing import best_entry_times, no_later_times
from pcarb.kernels.jit import Flags, Floats, Ints, IntTable
from pcarb.methods.exchange.lateness import CrossingPairs, LatenessPrices, TerminalPairs
from pcarb.methods.exchange.moves import FundamentalCycle
from pcarb.methods.exchange.sweeps import AnnealingStage, SweepScratch, sweep_links
from pcarb.methods.exchange.tree import VERTEX, ExchangeTree, set_up_tree
from pcarb.methods.reduction.network import ReducedNetwork
from pcarb.problem.relations import closure

_NOISE_VALUES = 4096
_MOST_TERMINALS_TO_CLOSE = 3000


class ExchangeAnnealer:
    """One tree of a reduced network, with all that annealing it needs.

    `timing_pairs` are by the reduced network's vertices, and empty for PCMCA. The waits of the
    `hubs`, which are by the whole graph's, do not count in a tree's cost.
    """

    def __init__(
        self, network: ReducedNetwork, timing_pairs: IntTable, hubs: Collection[int] = ()
    ) -> None:
        self.network, self.pays = network, ~np.isin(network.vertices, list(hubs))
        self.timing_pairs = timing_pairs[np.argsort(timing_pairs[:, 0], kind="stable")]
        terminals = np.unique(network.pairs)
        count, vertices = len(terminals), np.zeros(network.size, VERTEX)
        vertices["terminal"] = -1
        vertices["terminal"][terminals] = np.arange(count)
        self.tree = ExchangeTree(
            vertices, np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count)
        )
        barring, timing = (terminals.searchsorted(pairs) for pairs in (network.pairs, timing_pairs))
        # With times, a terminal cannot lie below one that it precedes through a chain either.
        if len(timing) and count <= _MOST_TERMINALS_TO_CLOSE:
            table = np.zeros((count, count), bool)
            table[tuple(timing.T)] = True
            barring = np.argwhere(closure(table))
        self.pairs = _pairs(count, barring, timing, self.pays[terminals])
        self._weight, self._dual = self.pairs.weight.copy(), self.pairs.margin.copy()
        sides = np.zeros((2, network.size), np.int64), np.zeros(2, np.int64), np.zeros(2)
        self.scratch = SweepScratch(
            np.zeros(len(network.links.head) // 2, np.int32),
            np.zeros(2, np.int64),
            np.zeros(1, np.int64),
            -np.log((np.arange(_NOISE_VALUES) + 0.5) / _NOISE_VALUES),
            FundamentalCycle(*sides, np.zeros(count, np.int64), np.zeros(count)),
            CrossingPairs(*np.zeros((3, len(timing_pairs) + 1))),
        )

    @property
    def arc_into(self) -> Ints:
        return self.tree.vertices["arc"].astype(np.int64)

    def start_from(self, arc_into: Ints) -> None:
        """The tree must have entry times."""
        set_up_tree(self.network.links, arc_into, self.waits(arc_into), self.tree)
        self.scratch.due[:] = self.scratch.at[:] = 0
        self.pairs.weight[:], self._dual[:] = self._weight, 0

    def typical_cost(self) -> float:
        """That of the tree's arcs or, if those are free, of any."""
        finite = self.network.links.cost[np.isfinite(self.network.links.cost)]
        own = self.tree.vertices["cost"].sum() / self.network.size
        return float(own or finite.sum() / max(len(finite), 1) or 1)

    def anneal(self, stage: AnnealingStage, work: float, seed: int) -> float:
        if not len(self.scratch.due):
            return 0.0
        self.scratch.random[0] = seed
        self.pairs.margin[:] = self._dual / stage.prices.rise
        return sweep_links(self.network.links, self.tree, self.pairs, stage, self.scratch, work)

    def shed_waits(self) -> None:
        """Moves change one wait at a time, and so leave many that only serve each other."""
        vertices, time = self.tree.vertices, np.zeros(self.network.size)
        parent, arc_into = vertices["parent"].astype(np.int64), self.arc_into
        length = np.append(0, self.network.links.length[arc_into[1:]])
        time[vertices["terminal"] >= 0] = self.tree.time
        time = no_later_times(parent, length, self.pays, self.timing_pairs, time)
        waits = np.maximum(time - (time[parent] + length), 0)
        set_up_tree(self.network.links, arc_into, waits, self.tree)

    def raise_late_prices(self, prices: LatenessPrices, factor: float, step: float) -> None:
        """A little lateness is nearly free, so along a chain of pairs it could hide a whole cycle
        of the tree with R. As in an augmented Lagrangian, it therefore builds up a price.
        """
        pairs, time = self.pairs, self.tree.time
        late = pairs.sign * (time.repeat(np.diff(pairs.start)) - time[pairs.other])
        most = prices.most * pairs.weight
        pairs.weight[self._dual + late * prices.rise > most] *= factor
        self._dual = np.clip(self._dual + step * late * prices.rise, 0, most)

    def cost(self, arc_into: Ints) -> float:
        """Of the whole tree, with its best times."""
        network = self.network
        waiting = self.waits(arc_into)[self.pays].sum()
        return float(network.fixed_cost + network.links.cost[arc_into[1:]].sum() + waiting)

    def waits(self, arc_into: Ints) -> Floats:
        """`inf` if there are no entry times."""
        waits = np.zeros(len(arc_into))
        if len(self.timing_pairs):
            parent = self.network.links.head[arc_into ^ 1]
            length = self.network.links.length[arc_into]
            parent[0], length[0] = -1, 0
            times = best_entry_times(parent, length, self.timing_pairs, self.pays)
            waits[1:] = math.inf if times is None else (times - (times[parent] + length))[1:]
        return waits


def _pairs(count: int, all_pairs: IntTable, timing: IntTable, pays: Flags) -> TerminalPairs:
    all_pairs = all_pairs[np.argsort(all_pairs[:, 1], kind="stable")]
    listed = np.argsort(timing.ravel(), kind="stable")
    # One wait serves all pairs into a terminal, so they share its price. A hub holds up many.
    weight = 1 / np.where(pays, np.bincount(timing[:, 1], minlength=count), 1)[timing[:, 1]]
    return TerminalPairs(
        all_pairs[:, 1].searchsorted(np.arange(count + 1)),
        all_pairs[:, 0].copy(),
        timing.ravel()[listed].searchsorted(np.arange(count + 1)),
        timing.ravel()[listed ^ 1],
        1.0 - 2 * (listed & 1),
        weight[listed >> 1],
        np.zeros(len(listed)),
    )
