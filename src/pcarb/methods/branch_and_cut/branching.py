"""Where to split a node: between the cheaper and the dearer arcs into one vertex."""

from dataclasses import dataclass

import numpy as np

from pcarb.graphs.jit import Ints
from pcarb.methods.branch_and_cut.cuts import Point
from pcarb.methods.branch_and_cut.master import Master

_RELIABLE_AFTER = 2
_TRIALS = 10
_TRIAL_PIVOTS = 40


@dataclass(frozen=True)
class Split:
    """Side 0 keeps the arcs into `vertex` before `arc`, which carry `share`; side 1 the rest."""

    vertex: int
    arc: int
    share: float = 0.5

    def side(self, side: int, low: Ints, high: Ints) -> tuple[Ints, Ints]:
        low, high = low.copy(), high.copy()
        (low if side else high)[self.vertex] = self.arc
        return low, high

    def moved(self, side: int) -> float:
        """How much of the LP's x this side forbids."""
        return self.share if side else 1 - self.share


class Brancher:
    """Reliability branching: estimates from past splits, tried out on the LP until trusted."""

    def __init__(self, master: Master) -> None:
        self.master = master
        self.gains: dict[tuple[int, int], tuple[float, int]] = {}

    def learn(self, split: Split, side: int, gain: float) -> None:
        total, count = self.gains.get((split.arc, side), (0.0, 0))
        self.gains[split.arc, side] = total + max(0.0, gain) / split.moved(side), count + 1

    def choose(
        self, point: Point | None, value: float, room: float, low: Ints, high: Ints
    ) -> Split | None:
        """None if every vertex has only one arc left."""
        splits = self._fractional_splits(point, low, high) if point else []
        if not splits:
            vertex = int(np.argmax(high - low))
            middle = int(low[vertex] + high[vertex]) // 2
            return Split(vertex, middle) if middle > low[vertex] else None
        splits.sort(key=lambda split: abs(split.share - 0.5))
        untried = [s for s in splits if self.gains.get((s.arc, 0), (0, 0))[1] < _RELIABLE_AFTER]
        for split in untried[:_TRIALS] if len(splits) > 1 else []:
            for side in (0, 1):
                estimate = self.master.estimate(*split.side(side, low, high), _TRIAL_PIVOTS)
                self.learn(split, side, min(estimate - value, room))
        return max(splits, key=lambda split: self._score(split, 1e-4 * room))

    def _score(self, split: Split, floor: float) -> float:
        score = 1.0
        for side in (0, 1):
            total, count = self.gains.get((split.arc, side), (0.0, 1))
            score *= (total / count + floor) * split.moved(side)
        return score

    def _fractional_splits(self, point: Point, low: Ints, high: Ints) -> list[Split]:
        heads = self.master.graph.head[point.arcs]
        running = np.cumsum(point.x)
        first = heads.searchsorted(heads)
        share = running - running[first] + point.x[first]
        inner = (share > 1e-4) & (share < 1 - 1e-4)
        inner &= (low[heads] <= point.arcs) & (point.arcs + 1 < high[heads])
        columns = (heads[inner].tolist(), (point.arcs[inner] + 1).tolist(), share[inner].tolist())
        return [Split(*fields) for fields in zip(*columns, strict=True)]
