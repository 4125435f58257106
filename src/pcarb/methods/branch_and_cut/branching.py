"""Where to split a node: between the cheaper and the dearer arcs into one vertex."""

from dataclasses import dataclass

import numpy as np

from pcarb.inequalities.rows import LpPoint
from pcarb.kernels.jit import Ints
from pcarb.methods.branch_and_cut.master import Master

# So many splits that have never been tried, and so many of the best of the others, are tried.
_NEW, _KNOWN = 3, 3
_TRIAL_PIVOTS = 15
# How much a split's past counts beside its trial.
_PAST = 0.4
_FLOOR = 1e-4


@dataclass(frozen=True)
class Split:
    """A branching on the arcs into `vertex`.

    Side 0 keeps those before `arc`, which carry `share`. Side 1 keeps the rest.
    """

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
        self, point: LpPoint | None, value: float, room: float, low: Ints, high: Ints
    ) -> Split | None:
        """None if every vertex has only one arc left."""
        splits = self._fractional_splits(point, low, high) if point else []
        if not splits:
            vertex = int(np.argmax(high - low))
            middle = int(low[vertex] + high[vertex]) // 2
            return Split(vertex, middle) if middle > low[vertex] else None
        if len(splits) == 1:
            return splits[0]
        floor = _FLOOR * room
        new = [split for split in splits if (split.arc, 0) not in self.gains]
        known = [split for split in splits if (split.arc, 0) in self.gains]
        new.sort(key=lambda split: abs(split.share - 0.5))
        known.sort(key=lambda split: -self._score(split, floor))
        tried = known[:_KNOWN] + new[:_NEW]
        sides = (split.side(side, low, high) for split in tried for side in (0, 1))
        values = np.reshape(self.master.estimates(sides, _TRIAL_PIVOTS), (-1, 2))
        scores = []
        for split, gains in zip(tried, np.clip(values - value, 0, room).tolist(), strict=True):
            for side, gain in enumerate(gains):
                self.learn(split, side, gain)
            trial = (gains[0] + floor) * (gains[1] + floor)
            scores.append(trial ** (1 - _PAST) * self._score(split, floor) ** _PAST)
        return tried[int(np.argmax(scores))]

    def _score(self, split: Split, floor: float) -> float:
        score = 1.0
        for side in (0, 1):
            total, count = self.gains.get((split.arc, side), (0.0, 1))
            score *= (total / count + floor) * split.moved(side)
        return score

    def _fractional_splits(self, point: LpPoint, low: Ints, high: Ints) -> list[Split]:
        heads = self.master.graph.head[point.arcs]
        running = np.cumsum(point.x)
        first = heads.searchsorted(heads)
        share = running - running[first] + point.x[first]
        inner = (share > 1e-4) & (share < 1 - 1e-4)
        inner &= (low[heads] <= point.arcs) & (point.arcs + 1 < high[heads])
        columns = (heads[inner].tolist(), (point.arcs[inner] + 1).tolist(), share[inner].tolist())
        return [Split(*fields) for fields in zip(*columns, strict=True)]
