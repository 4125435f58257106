"""Episodes of annealing that grow longer, each from the run's best tree."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph, subgraph
from pcarb.kernels.jit import Ints
from pcarb.methods.exchange.lateness import Prices
from pcarb.methods.exchange.sweeps import Weather
from pcarb.methods.exchange.walker import Walker
from pcarb.methods.reduction.core import Core
from pcarb.problem.solution import PCMCA_WT
from pcarb.run import Run

_MOST_PRESSURE = 100.0
_STAGES, _SHORTEST_STAGE, _SHORTEST_TURN = 100, 3e5, 5e6
_WORK_PER_STAGE, _WORK_PER_ARC = 6e4, 500
_WORK_PER_TIMED_VERTEX, _WORK_PER_OFFERED_VERTEX = 400, 2000


class Range(NamedTuple):
    """Of an episode's heat, and the price that a unit of lateness has at first."""

    first_heat: float
    last_heat: float
    first_price: float


@dataclass(frozen=True)
class Cooling:
    """Heats are in typical costs, the mean of the best tree's arcs in the core."""

    # No one range suits all networks. Every other episode takes the one that last did best, and the
    # others take turns.
    ranges: tuple[Range, ...] = (Range(2, 0.04, 0.15), Range(8, 1, 1), Range(0.6, 0.04, 0.4))
    last_price: float = 4.0
    # The price of lateness reaches 1 at this many times the heat.
    softness: float = 6.0
    # A pair that stays late at its full price gets dearer by this factor over an episode.
    stubbornness: float = 1e4
    # After each stage, this share of a pair's lateness is added to its margin.
    margin_step: float = 0.2
    # An episode that ends without entry times is warmed up again: so often, to so many first heats.
    repairs: int = 3
    repair_heat: float = 0.3
    # Each time, all later prices rise by this factor. They fall back slowly.
    pressure: tuple[float, float] = (2.0, 0.8)
    # Episodes grow quickly until they are full, and then slowly.
    first_work_per_link: float = 3e3
    full_work_per_link: float = 1e5
    growth: tuple[float, float] = (1.6, 1.15)
    most_arcs_per_vertex: int = 12


WITH_TIMES = Cooling()
WITHOUT_TIMES = Cooling(
    tuple(Range(heat, 0.002, 1) for heat in (0.03, 0.1, 0.01)), first_work_per_link=2e3
)


def set_up_work(graph: Graph) -> float:
    return _WORK_PER_ARC * len(graph.cost)


class ExchangeSearch:
    """The run must have a tree. `cheapest_tree` is as for a `Core`."""

    def __init__(
        self,
        run: Run,
        cooling: Cooling,
        cheapest_tree: Callable[[Graph], Ints],
        random: np.random.Generator,
    ) -> None:
        self.run, self.cooling, self.cheapest_tree = run, cooling, cheapest_tree
        self.random, self.pressure = random, 1.0
        self.results: dict[Range, float] = {}
        self.ranges = self._ranges()
        self.work_per_link = cooling.first_work_per_link
        self.walker: Walker | None = None

    @property
    def is_full_length(self) -> bool:
        return self.work_per_link >= self.cooling.full_work_per_link

    def episode(self) -> Iterator[float]:
        """Pauses now and then with the work done since."""
        unreported = 0.0
        for work in self._episode():
            if (unreported := unreported + work) > _SHORTEST_TURN:
                yield unreported
                unreported = 0.0
        self.work_per_link *= self.cooling.growth[self.is_full_length]
        yield unreported + _SHORTEST_STAGE

    def _episode(self) -> Iterator[float]:
        run, cooling = self.run, self.cooling
        assert run.solution
        parent = np.array(run.solution.parent)
        if self.walker is None or (self.walker.core.core_tree(parent)[1:] < 0).any():
            self.walker = self._new_walker(parent)
            yield set_up_work(run.graph)
        walker, core = self.walker, self.walker.core
        walker.start_from(best := core.core_tree(parent))
        chosen, least = next(self.ranges), math.inf
        work, typical = self.work_per_link * len(core.links.cost) / 2, walker.typical_cost()
        repair = Range(
            cooling.repair_heat * chosen.first_heat, chosen.last_heat, cooling.last_price
        )
        for plan in [(chosen, work), *[(repair, work / cooling.repairs)] * cooling.repairs]:
            for spent, is_cold in self._cool(walker, typical, *plan):
                if is_cold and (cost := walker.cost(walker.arc_into)) < least:
                    best, least = walker.arc_into, cost
                yield spent + is_cold * (_WORK_PER_STAGE + _WORK_PER_TIMED_VERTEX * core.size)
            if least < math.inf:
                break
            self.pressure = min(self.pressure * cooling.pressure[0], _MOST_PRESSURE)
        self.results[chosen], self.pressure = least, max(1.0, self.pressure * cooling.pressure[1])
        if least < run.objective * (1 - 1e-12):
            run.offer(core.whole_tree(best))
            yield _WORK_PER_OFFERED_VERTEX * run.graph.size

    def _ranges(self) -> Iterator[Range]:
        yield from self.cooling.ranges
        for following in itertools.cycle(self.cooling.ranges):
            yield min(self.results, key=self.results.__getitem__)
            yield following

    def _cool(
        self, walker: Walker, typical: float, span: Range, work: float
    ) -> Iterator[tuple[float, bool]]:
        """Each stage's work, and whether its tree is worth timing."""
        cooling, stages = self.cooling, int(np.clip(work / _SHORTEST_STAGE, 8, _STAGES))
        heats = typical * np.geomspace(span.first_heat, span.last_heat, stages)
        prices = self.pressure * np.geomspace(span.first_price, cooling.last_price, stages)
        # The last three stages are a descent, to the bottom of wherever the cooling ended.
        plan = [*zip(heats, prices, strict=True), *[(heats[-1] / 10, prices[-1])] * 3]
        for stage, (heat, price) in enumerate(plan, start=1 - stages):
            reach, lateness = heat + heats[-1], Prices(price, 1 / (cooling.softness * heat))
            weather = Weather(heat, reach, lateness)
            spent = walker.walk(weather, work / stages, int(self.random.integers(2**62)))
            walker.press_late_pairs(
                lateness, cooling.stubbornness ** (1 / stages), cooling.margin_step
            )
            yield spent + _WORK_PER_STAGE, stage in (-stages // 8, 0, 3)

    def _new_walker(self, parent: Ints) -> Walker:
        """On the cheapest arcs into each vertex, and those of this tree."""
        run, graph = self.run, self.run.graph
        rank = np.arange(len(graph.cost)) - graph.start[graph.head]
        wanted = (rank < self.cooling.most_arcs_per_vertex) | (parent[graph.head] == graph.tail)
        core = Core(subgraph(graph, wanted), run.problem == PCMCA_WT, self.cheapest_tree)
        pairs = run.timing_pairs if run.problem == PCMCA_WT else np.zeros((0, 2), np.int64)
        timing = core.position[pairs[pairs[:, 0] != graph.root]]
        return Walker(core, timing)
