"""One tree of a core, as it is annealed."""

import math

import numpy as np

from pcarb.graphs.timing import best_entry_times
from pcarb.kernels.jit import Floats, Ints, IntTable
from pcarb.methods.exchange.lateness import Crossing, Pairs, Prices
from pcarb.methods.exchange.moves import Cycle
from pcarb.methods.exchange.sweeps import Scratch, Weather, sweep_links
from pcarb.methods.exchange.tree import VERTEX, Tree, plant
from pcarb.methods.reduction.core import Core
from pcarb.problem.relations import closure

_NOISE_VALUES = 4096
_MOST_TERMINALS_TO_CLOSE = 3000


class Walker:
    """`timing_pairs` are by the core's vertices, and empty for PCMCA."""

    def __init__(self, core: Core, timing_pairs: IntTable) -> None:
        self.core, self.timing_pairs = core, timing_pairs
        terminals = np.unique(core.pairs)
        count, vertices = len(terminals), np.zeros(core.size, VERTEX)
        vertices["terminal"] = -1
        vertices["terminal"][terminals] = np.arange(count)
        self.tree = Tree(
            vertices, np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count)
        )
        barring, timing = (terminals.searchsorted(pairs) for pairs in (core.pairs, timing_pairs))
        # With times, a terminal cannot lie below one that it precedes through a chain either.
        if len(timing) and count <= _MOST_TERMINALS_TO_CLOSE:
            table = np.zeros((count, count), bool)
            table[tuple(timing.T)] = True
            barring = np.argwhere(closure(table))
        self.pairs = _pairs(count, barring, timing)
        self._weight, self._dual = self.pairs.weight.copy(), self.pairs.margin.copy()
        sides = np.zeros((2, core.size), np.int64), np.zeros(2, np.int64), np.zeros(2)
        self.scratch = Scratch(
            np.zeros(len(core.links.head) // 2, np.int32),
            np.zeros(2, np.int64),
            np.zeros(1, np.int64),
            -np.log((np.arange(_NOISE_VALUES) + 0.5) / _NOISE_VALUES),
            Cycle(*sides, np.zeros(count, np.int64), np.zeros(count)),
            Crossing(*np.zeros((3, len(timing_pairs) + 1))),
        )

    @property
    def arc_into(self) -> Ints:
        return self.tree.vertices["arc"].astype(np.int64)

    def start_from(self, arc_into: Ints) -> None:
        """The tree must have entry times."""
        plant(self.core.links, arc_into, self.waits(arc_into), self.tree)
        self.scratch.due[:] = self.scratch.at[:] = 0
        self.pairs.weight[:], self._dual[:] = self._weight, 0

    def typical_cost(self) -> float:
        """That of the tree's arcs or, if those are free, of any."""
        finite = self.core.links.cost[np.isfinite(self.core.links.cost)]
        own = self.tree.vertices["cost"].sum() / self.core.size
        return float(own or finite.sum() / max(len(finite), 1) or 1)

    def walk(self, weather: Weather, work: float, seed: int) -> float:
        if not len(self.scratch.due):
            return 0.0
        self.scratch.random[0] = seed
        self.pairs.margin[:] = self._dual / weather.prices.rise
        return sweep_links(self.core.links, self.tree, self.pairs, weather, self.scratch, work)

    def press_late_pairs(self, prices: Prices, factor: float, step: float) -> None:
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
        core = self.core
        return float(
            core.settled + core.links.cost[arc_into[1:]].sum() + self.waits(arc_into).sum()
        )

    def waits(self, arc_into: Ints) -> Floats:
        """`inf` if there are no entry times."""
        waits = np.zeros(len(arc_into))
        if len(self.timing_pairs):
            parent, length = self.core.links.head[arc_into ^ 1], self.core.links.length[arc_into]
            parent[0], length[0] = -1, 0
            times = best_entry_times(parent, length, self.timing_pairs)
            waits[1:] = math.inf if times is None else (times - (times[parent] + length))[1:]
        return waits


def _pairs(count: int, all_pairs: IntTable, timing: IntTable) -> Pairs:
    all_pairs = all_pairs[np.argsort(all_pairs[:, 1], kind="stable")]
    listed = np.argsort(timing.ravel(), kind="stable")
    # One wait serves all pairs into a terminal, so they share its price.
    weight = 1 / np.bincount(timing[:, 1], minlength=1)[timing[:, 1]]
    return Pairs(
        all_pairs[:, 1].searchsorted(np.arange(count + 1)),
        all_pairs[:, 0].copy(),
        timing.ravel()[listed].searchsorted(np.arange(count + 1)),
        timing.ravel()[listed ^ 1],
        1.0 - 2 * (listed & 1),
        weight[listed >> 1],
        np.zeros(len(listed)),
    )
