"""Episodes of annealing that grow longer, each from the run's best tree."""

import itertools
import math
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcarb.graphs.graph import Graph, graph_of, subgraph, with_sets
from pcarb.kernels.jit import Ints, IntTable
from pcarb.methods.exchange.annealer import ExchangeAnnealer
from pcarb.methods.exchange.lateness import LatenessPrices
from pcarb.methods.exchange.sweeps import AnnealingStage
from pcarb.methods.reduction.network import ReducedNetwork
from pcarb.problem.errors import CheckError
from pcarb.problem.solution import PCMCA_WT
from pcarb.problem.successor_sets import SuccessorSets
from pcarb.run import Run

_MOST_PRICE_FACTOR, _MOST_PAIRS_WITHOUT_HUBS = 100.0, 10_000
_STAGES, _SHORTEST_STAGE, _SHORTEST_TURN = 100, 3e5, 5e6
_WORK_PER_STAGE, _WORK_PER_ARC = 6e4, 500
_WORK_PER_TIMED_VERTEX, _WORK_PER_OFFERED_VERTEX = 400, 2000


class TemperatureRange(NamedTuple):
    """An episode's first and last temperature, and its first price of lateness."""

    first_temperature: float
    last_temperature: float
    first_price: float


@dataclass(frozen=True)
class CoolingSchedule:
    """How episodes cool. Temperatures are in units of the mean cost of the best tree's arcs."""

    # No one range suits all networks. Every other episode takes the one that last did best, and the
    # others take turns.
    ranges: tuple[TemperatureRange, ...] = (
        TemperatureRange(2, 0.04, 0.15),
        TemperatureRange(8, 1, 1),
        TemperatureRange(0.6, 0.04, 0.4),
    )
    last_price: float = 4.0
    # The price of lateness reaches 1 at this many times the temperature.
    softness: float = 6.0
    # A pair that stays late at its full price gets dearer by this factor over an episode.
    late_price_growth: float = 1e4
    # After each stage, this share of a pair's lateness is added to its margin.
    margin_step: float = 0.2
    # An episode that ends without entry times is reheated so often, to this share of its start.
    repairs: int = 3
    repair_temperature: float = 0.3
    # Each time, all later prices rise by this factor. They fall back slowly.
    price_factor: tuple[float, float] = (2.0, 0.8)
    # Episodes grow quickly until they are full, and then slowly.
    first_work_per_link: float = 3e3
    full_work_per_link: float = 1e5
    growth: tuple[float, float] = (1.6, 1.15)
    most_arcs_per_vertex: int = 12
    # If above 0, all waits are chosen anew, and a cold tree is timed, once in so many stages.
    retime_every: int = 0


WITH_TIMES = CoolingSchedule()
# Thousands of terminals need a long episode, and prices that a short one has raised would wreck it.
WITH_MANY_TIMES = CoolingSchedule(
    (TemperatureRange(8, 1, 1), TemperatureRange(12, 0.15, 1)),
    last_price=1.5,
    softness=2.0,
    repairs=1,
    price_factor=(1.5, 0.0),
    first_work_per_link=1.5e4,
    full_work_per_link=6e4,
    growth=(5.0, 1.15),
    retime_every=3,
)
WITHOUT_TIMES = CoolingSchedule(
    tuple(TemperatureRange(temperature, 0.002, 1) for temperature in (0.03, 0.1, 0.01)),
    first_work_per_link=2e3,
)


def set_up_work(graph: Graph) -> float:
    return _WORK_PER_ARC * len(graph.cost)


class ExchangeSearch:
    """Improves a run's best tree by episodes of annealing, on the reduced network.

    The run must have a tree. `cheapest_tree` is as for a `ReducedNetwork`.
    """

    def __init__(
        self,
        run: Run,
        cooling: CoolingSchedule,
        cheapest_tree: Callable[[Graph], Ints],
        random: np.random.Generator,
    ) -> None:
        self.run, self.cooling, self.cheapest_tree = run, cooling, cheapest_tree
        self.graph, self.pairs = _graph_and_timing_pairs(run)
        self.random, self.price_factor = random, 1.0
        self.results: dict[TemperatureRange, float] = {}
        self.ranges = self._ranges()
        self.work_per_link = cooling.first_work_per_link
        self.annealer: ExchangeAnnealer | None = None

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
        hubs = np.full(self.graph.size - run.graph.size, run.graph.root)
        parent = np.append(run.solution.parent, hubs)
        if self.annealer is None or (self.annealer.network.reduced_tree(parent)[1:] < 0).any():
            self.annealer = self._new_annealer(parent)
            yield set_up_work(run.graph)
        annealer, network = self.annealer, self.annealer.network
        annealer.start_from(best := network.reduced_tree(parent))
        chosen, least = next(self.ranges), math.inf
        work, typical = self.work_per_link * len(network.links.cost) / 2, annealer.typical_cost()
        repair = TemperatureRange(
            cooling.repair_temperature * chosen.first_temperature,
            chosen.last_temperature,
            cooling.last_price,
        )
        for plan in [(chosen, work), *[(repair, work / cooling.repairs)] * cooling.repairs]:
            for spent, is_cold in self._cool(annealer, typical, *plan):
                if is_cold and (cost := annealer.cost(annealer.arc_into)) < least:
                    best, least = annealer.arc_into, cost
                yield spent + is_cold * (_WORK_PER_STAGE + _WORK_PER_TIMED_VERTEX * network.size)
            if least < math.inf:
                break
            self.price_factor = min(self.price_factor * cooling.price_factor[0], _MOST_PRICE_FACTOR)
        self.results[chosen] = least
        self.price_factor = max(1.0, self.price_factor * cooling.price_factor[1])
        if least < run.objective * (1 - 1e-12):
            with suppress(CheckError) if len(hubs) else nullcontext():
                run.offer(network.whole_tree(best)[: run.graph.size])
            yield _WORK_PER_OFFERED_VERTEX * run.graph.size

    def _ranges(self) -> Iterator[TemperatureRange]:
        yield from self.cooling.ranges
        for following in itertools.cycle(self.cooling.ranges):
            yield min(self.results, key=self.results.__getitem__)
            yield following

    def _cool(
        self, annealer: ExchangeAnnealer, typical: float, span: TemperatureRange, work: float
    ) -> Iterator[tuple[float, bool]]:
        """Each stage's work, and whether its tree is worth timing."""
        cooling, stages = self.cooling, int(np.clip(work / _SHORTEST_STAGE, 8, _STAGES))
        temperatures = typical * np.geomspace(span.first_temperature, span.last_temperature, stages)
        prices = self.price_factor * np.geomspace(span.first_price, cooling.last_price, stages)
        # The last three stages are a descent, to the bottom of wherever the cooling ended.
        plan = [*zip(temperatures, prices, strict=True), *[(temperatures[-1] / 10, prices[-1])] * 3]
        for number, (temperature, price) in enumerate(plan, start=1 - stages):
            reach = temperature + temperatures[-1]
            lateness = LatenessPrices(price, 1 / (cooling.softness * temperature))
            stage = AnnealingStage(temperature, reach, lateness)
            spent = annealer.anneal(stage, work / stages, int(self.random.integers(2**62)))
            retimes = bool(cooling.retime_every) and number % cooling.retime_every == 0
            if retimes:
                annealer.shed_waits()
                spent += _WORK_PER_TIMED_VERTEX * annealer.network.size
            annealer.raise_late_prices(
                lateness, cooling.late_price_growth ** (1 / stages), cooling.margin_step
            )
            is_cold = number in (-stages // 8, 0, 3) or (retimes and number > -stages // 8)
            yield spent + _WORK_PER_STAGE, is_cold

    def _new_annealer(self, parent: Ints) -> ExchangeAnnealer:
        """On the cheapest arcs into each vertex, and those of this tree."""
        run, graph = self.run, self.graph
        rank = np.arange(len(graph.cost)) - graph.start[graph.head]
        wanted = (rank < self.cooling.most_arcs_per_vertex) | (parent[graph.head] == graph.tail)
        network = ReducedNetwork(
            subgraph(graph, wanted), run.problem == PCMCA_WT, self.cheapest_tree
        )
        timing = network.position[self.pairs[self.pairs[:, 0] != graph.root]]
        return ExchangeAnnealer(network, timing, range(run.graph.size, graph.size))


def _graph_and_timing_pairs(run: Run) -> tuple[Graph, IntTable]:
    """For large classes, each hub becomes a leaf of the root.

    Then only the times keep a vertex from lying below its successor, and free arcs can defeat that.
    """
    graph = run.graph
    if run.problem != PCMCA_WT:
        return graph, np.zeros((0, 2), np.int64)
    pairs = run.binding_pairs
    if run.instance.successors.count <= _MOST_PAIRS_WITHOUT_HUBS or pairs.max() < graph.size:
        return graph, run.timing_pairs
    hubs = np.arange(graph.size, pairs.max() + 1)
    tail, head = np.append(graph.tail, np.full_like(hubs, graph.root)), np.append(graph.head, hubs)
    wider = graph_of(graph.size + len(hubs), tail, head, np.append(graph.cost, 0.0 * hubs))
    return with_sets(wider, SuccessorSets.of_pairs(wider.size, pairs))._replace(
        root=graph.root
    ), pairs
