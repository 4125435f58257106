"""What all searches of a run know, and how one process tells it to another."""

from collections import deque
from typing import NamedTuple

import numpy as np

from pcarb.kernels.jit import Floats, Ints
from pcarb.methods.crew.possible_arcs import PossibleArcs
from pcarb.problem.solution import Solution
from pcarb.run import Run


class Common:
    def __init__(self, run: Run) -> None:
        self.run, self.graph, self.possible = run, run.graph, PossibleArcs(run)
        self.random = np.random.default_rng(run.seed)
        # Parent arrays that bounds suggest. They may be no trees.
        self.hints: deque[Ints] = deque(maxlen=1)

    def seed(self) -> int:
        return int(self.random.integers(2**62))


class News(NamedTuple):
    """Bounds and ruled-out arcs hold only beside the best tree, so all travel as one message."""

    solution: Solution | None
    bound: float
    least_cost: Floats | None
    hint: Ints | None


class Correspondent:
    """Remembers what the other process knows, so that nothing large is sent twice."""

    def __init__(self, common: Common) -> None:
        self.common, self.version = common, common.possible.version
        self.objective, self.hint = common.run.objective, self._hint()

    def write(self, with_arcs: bool = True) -> News:
        run, possible, hint = self.common.run, self.common.possible, self._hint()
        news = News(
            run.solution if run.objective < self.objective else None,
            run.bound,
            possible.least_cost if with_arcs and possible.version != self.version else None,
            hint if hint is not self.hint else None,
        )
        self.objective, self.hint, self.version = run.objective, hint, possible.version
        return news

    def read(self, news: News) -> None:
        """The tree has passed the checker in the process that found it."""
        run, possible = self.common.run, self.common.possible
        if news.solution:
            self.objective = min(self.objective, news.solution.objective)
            if news.solution.objective < run.objective:
                run.solution = news.solution
                run.on_progress(run)
        run.prove(min(news.bound, run.objective))
        if news.least_cost is not None:
            was_current = self.version == possible.version
            possible.learn(news.least_cost)
            self.version = possible.version if was_current else self.version
        if news.hint is not None:
            self.common.hints.append(news.hint)
            self.hint = news.hint

    def _hint(self) -> Ints | None:
        return self.common.hints[-1] if self.common.hints else None
