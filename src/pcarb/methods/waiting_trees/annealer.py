"""PCMCA-WT trees: greedy starts, then episodes of annealing that grow longer."""

import itertools
import math
import time
from collections.abc import Iterator

import numpy as np

from pcarb.graphs.jit import Ints
from pcarb.graphs.ordered_tree import ordered_tree
from pcarb.methods.waiting_trees.annealing import anneal, estimate
from pcarb.methods.waiting_trees.landscape import build_landscape
from pcarb.run import Run

_FIRST_MOVES_PER_VERTEX = 50
_FULL_MOVES_PER_VERTEX = 50_000
_SHORT_EPISODES = 8
# Vertex visits in one call of the kernel: a few hundredths of a second.
_SLICE_WORK = 2_000_000
# No one starting heat suits all instances, so the episodes take turns.
_HEATS = (1.0, 0.5, 1.6, 0.7, 0.35)
_COOLING = 1 / 12


class Annealer:
    def __init__(self, run: Run) -> None:
        self.run, graph = run, run.graph
        self.land = build_landscape(graph, run.timing_pairs)
        self.random = np.random.default_rng(run.seed)
        self.full_length = graph.size * min(_FULL_MOVES_PER_VERTEX, 25 * graph.size**2)
        self.fruitless_episodes = 0
        self.moves_per_second = math.inf
        first = np.delete(graph.start[:-1], graph.root)
        fourth = np.minimum(first + 3, np.delete(graph.start[1:], graph.root) - 1)
        self.cheapest_arcs = graph.cost[first].sum()
        self.arc_spacing = np.median(graph.cost[fourth] - graph.cost[first])

    def start(self, guide: Ints | None = None, moves: int = 0) -> None:
        """Offer a greedy tree that leans towards `guide`, after some moves of descent."""
        graph = self.land.graph
        priority = graph.cost if guide is None else graph.cost * (guide[graph.head] != graph.tail)
        tree, cost = ordered_tree(graph, priority, True)
        if cost == math.inf:
            return
        heat = 0.1 * self._heat() if moves and self.run.solution else 0.0
        value = anneal(self.land, tree.copy(), tree, moves, heat, 1.0, self._seed())
        if value < 1.02 * self.run.objective:
            self.run.offer(tree)

    def slices(self) -> Iterator[int]:
        """Anneal without end, pausing often to say how many moves were made (0 without a start)."""
        for length, factor in zip(self._lengths(), itertools.cycle(_HEATS)):
            before = self.run.objective
            affordable = 0.9 * self.moves_per_second * max(self.run.seconds_left(), 0.01)
            moves = int(min(length, affordable)) + 1
            # A very short episode could not recover from a full heat.
            yield from self._episode(moves, factor * min(1, 10 * moves / self.full_length) ** 0.4)
            if self.run.objective < before:
                self.fruitless_episodes = 0
            elif length == self.full_length:
                self.fruitless_episodes += 1

    def _lengths(self) -> Iterator[int]:
        """Growing at first; then long episodes, which suit dense R, share the time with short."""
        length = _FIRST_MOVES_PER_VERTEX * self.land.graph.size
        while length < self.full_length / 3:
            yield length
            length *= 3
        short = self.full_length // _SHORT_EPISODES
        yield from itertools.cycle([*[short] * _SHORT_EPISODES, self.full_length])

    def _episode(self, moves: int, factor: float) -> Iterator[int]:
        solution = self.run.solution
        current = np.array(solution.parent if solution else [], np.int64)
        if not solution or estimate(self.land, current) == math.inf:
            yield 0
            return
        heat, cooling = factor * self._heat(), _COOLING ** (1 / moves)
        # The last twentieth is a descent, to the bottom of wherever the cooling ended.
        plan = [(moves, heat, cooling), (moves // 20, heat * _COOLING / 10, 1.0)]
        started, offered = time.monotonic(), math.inf
        for remaining, heat, cooling in plan:
            while remaining:
                count = min(remaining, _SLICE_WORK // len(current))
                best = current.copy()
                value = anneal(self.land, current, best, count, heat, cooling, self._seed())
                # The estimate can be a little above the exact cost.
                if (
                    value < min(offered, 1.005 * self.run.objective)
                    and tuple(best) != solution.parent
                ):
                    offered = value
                    self.run.offer(best)
                remaining, heat = remaining - count, heat * cooling**count
                yield count
        self.moves_per_second = moves / max(time.monotonic() - started, 1e-6)

    def _heat(self) -> float:
        """About what one poor choice of parent costs."""
        excess = (self.run.objective - self.cheapest_arcs) / self.land.graph.size
        return float(excess + 0.6 * self.arc_spacing)

    def _seed(self) -> int:
        return int(self.random.integers(2**62))
