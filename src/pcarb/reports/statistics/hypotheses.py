"""Which model has less of a measure, decided instance by instance.

A run without a proof shows only that its time would be at least the limit, and its nodes, memory
and bound at least what it reached. An instance is decided if it would go the same way however
those runs ended, and is otherwise open.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import polars as pl

from pcarb.reports.runs import models_of, run_by_all
from pcarb.reports.statistics.estimates import TIMING_NOISE
from pcarb.reports.statistics.seeds import with_equal_seeds

Run = Mapping[str, Any]
Range = tuple[float, float]

OUTCOMES = ("for", "against", "tied", "open")
GAP_NOISE = 0.01


@dataclass(frozen=True)
class Measure:
    """A column on which models are compared, such as time or gap.

    Values within a `share` of each other, or within so many `points`, are tied. A `final` one is
    known for a stopped run too. Two runs at its `worst` show nothing.
    """

    column: str
    share: float = 1e-6
    points: float = 0.0
    final: bool = False
    worst: float | None = None

    def mean(self, repeats: Sequence[Run]) -> Range:
        low = fmean(run[self.column] or 0 for run in repeats)
        return low, low if self.final or all(run["finished"] for run in repeats) else math.inf

    def compare(self, ours: Range, theirs: Range) -> str:
        def below(high: float, low: float) -> bool:
            close = math.isclose(high, low, rel_tol=self.share, abs_tol=self.points)
            return high < low and not close

        if below(ours[1], theirs[0]):
            return "for"
        if below(theirs[1], ours[0]):
            return "against"
        exact = ours[0] == ours[1] and theirs[0] == theirs[1]
        return "tied" if exact and min(ours[0], theirs[0]) != self.worst else "open"


TIME = Measure("seconds", TIMING_NOISE)
NODES, MEMORY, BOUND = Measure("nodes"), Measure("peak_memory_mb", TIMING_NOISE), Measure("proven")
GAP = Measure("judged_gap", points=GAP_NOISE, final=True, worst=100)
TREE = Measure("above_best", points=1e-6, final=True, worst=100)


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """That the first model has less of a measure, or the `most`, beside all the others.

    A function in place of the measure judges the first model's runs by itself.
    """

    level: str
    models: tuple[str, ...]
    measure: Measure | Callable[[Sequence[Run]], str]
    most: bool = False
    where: pl.Expr | None = None

    @property
    def test(self) -> Hashable:
        """The same for two hypotheses that only ask the other way round."""
        return self.level, frozenset(self.models), self.measure, str(self.where)

    def tally(self, runs: pl.DataFrame) -> tuple[Counter[str], Counter[str]]:
        """Of the instances, and of their families, each of which goes by its majority.

        An instance is open too while any model of the problem has yet to run it.
        """
        tally, margins = Counter(dict.fromkeys(OUTCOMES, 0)), Counter[str]()
        if not set(self.models) <= set(models_of(runs)):
            return tally, Counter()
        level = runs.filter(relaxation=self.level)
        chosen = level.filter(pl.col("model").is_in(self.models))
        if chosen.is_empty():
            return tally, Counter()
        problem = level.filter(pl.col("problem").is_in(chosen["problem"].unique().to_list()))
        complete = run_by_all(problem).filter(pl.col("model").is_in(self.models))
        ran = self._by_instance(with_equal_seeds(complete))
        for key, planned in self._by_instance(chosen).items():
            if len(planned) == len(self.models):
                models = ran.get(key, {})
                outcome = self._judge(models) if len(models) == len(planned) else "open"
                tally[outcome] += 1
                margins[key[0]] += (outcome == "for") - (outcome == "against")
        return tally, Counter("for" if own > 0 else "against" for own in margins.values() if own)

    def _by_instance(self, runs: pl.DataFrame) -> dict[tuple[str, str], dict[str, list[Run]]]:
        """By the instance's family and name."""
        read = [self.measure.column] if isinstance(self.measure, Measure) else []
        runs = runs if self.where is None else runs.filter(self.where)
        instances: dict[tuple[str, str], dict[str, list[Run]]] = {}
        about = "instance_family", "instance", "model", "status", "finished"
        for run in runs.select(*about, *read).to_dicts():
            of_instance = instances.setdefault((run["instance_family"], run["instance"]), {})
            of_instance.setdefault(run["model"], []).append(run)
        return instances

    def _judge(self, runs: Mapping[str, Sequence[Run]]) -> str:
        if not isinstance(measure := self.measure, Measure):
            return measure(runs[self.models[0]])
        first, *others = (measure.mean(runs[model]) for model in self.models)
        pairs = ((other, first) if self.most else (first, other) for other in others)
        outcomes = {measure.compare(*pair) for pair in pairs}
        return next(kind for kind in ("against", "open", "tied", "for") if kind in outcomes)
