"""All tests of a report, corrected together, so that one hypothesis has one verdict."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from pcarb.reports.runs import by_problem, labels_of, levels_of, models_of, run_by_all
from pcarb.reports.statistics.estimates import SIGNIFICANCE, holm, sign_test
from pcarb.reports.statistics.hypotheses import GAP, TIME, TREE, Hypothesis
from pcarb.reports.statistics.paper_claims import paper_claims
from pcarb.reports.statistics.ranking import lead


class HypothesisResult(NamedTuple):
    """A hypothesis with its tallies of instances and of families, and its p, raw and corrected."""

    label: str
    hypothesis: Hypothesis
    tally: Counter[str]
    families: Counter[str]
    p: float | None
    corrected: float | None

    @property
    def is_decided(self) -> bool:
        return self.corrected is not None and self.corrected < SIGNIFICANCE

    @property
    def is_for(self) -> bool:
        return self.families["for"] > self.families["against"]

    @property
    def families_text(self) -> str:
        """For and against, or nothing if the families count as their instances do."""
        counts = self.families["for"], self.families["against"]
        return "{} to {}".format(*counts) * (counts != (self.tally["for"], self.tally["against"]))


class HypothesisResults(NamedTuple):
    """All tested hypotheses of a report.

    A claim's label is its text, a comparison's its measure, and a lead's its problem.
    """

    claims: list[HypothesisResult]
    comparisons: list[HypothesisResult]
    leads: list[HypothesisResult]


def hypothesis_results(runs: pl.DataFrame) -> HypothesisResults:
    # Another model may be shown under the name of one that is absent.
    shown = {label: name for name, label in labels_of(runs).items()}
    claims = [
        (text, replace(hypothesis, models=tuple(shown.get(m, f"\0{m}") for m in hypothesis.models)))
        for text, hypothesis in paper_claims()
    ]
    comparisons = [pair for _, part in by_problem(runs) for pair in _comparisons(part)]
    leads = [
        (problem, hypothesis) for problem, part in by_problem(runs) if (hypothesis := lead(part))
    ]
    asked = [*claims, *comparisons, *leads]
    tallies = [hypothesis.tally(runs) for _, hypothesis in asked]
    tests = {
        hypothesis.test: sign_test(families["for"], families["against"])
        for (_, hypothesis), (_, families) in zip(asked, tallies, strict=True)
    }
    corrected = dict(zip(tests, holm(list(tests.values())), strict=True))
    found = [
        HypothesisResult(
            label, hypothesis, *tally, tests[hypothesis.test], corrected[hypothesis.test]
        )
        for (label, hypothesis), tally in zip(asked, tallies, strict=True)
    ]
    end = len(claims) + len(comparisons)
    return HypothesisResults(found[: len(claims)], found[len(claims) : end], found[end:])


def _comparisons(runs: pl.DataFrame) -> Iterator[tuple[str, Hypothesis]]:
    """Each model against the baseline, at the highest level."""
    level = levels_of(runs)[-1]
    common = run_by_all(runs.filter(relaxation=level))
    compared = models_of(common.filter(~pl.col("baseline")))
    # A heuristic has trees and never a bound, so only its trees say how good it is.
    is_heuristic = pl.col("bound").is_null().all() & pl.col("objective").is_not_null().any()
    heuristics = models_of(common.filter(is_heuristic.over("model")))
    for baseline in models_of(common.filter("baseline")):
        yield from (("time", Hypothesis(level, (model, baseline), TIME)) for model in compared)
        if level == "ip":
            yield from (("gap", Hypothesis(level, (model, baseline), GAP)) for model in compared)
            for model in compared:
                if model in heuristics or baseline in heuristics:
                    yield "tree", Hypothesis(level, (model, baseline), TREE)
