"""All tests of a report, corrected together, so that one question has one verdict."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from pcarb.reports.paper_claims import paper_claims
from pcarb.reports.questions import GAP, TIME, TREE, Question
from pcarb.reports.ranking import lead
from pcarb.reports.runs import by_problem, labels_of, levels_of, models_of, run_by_all
from pcarb.reports.statistics import SIGNIFICANCE, holm, sign_test


class Answer(NamedTuple):
    label: str
    question: Question
    tally: Counter[str]
    p: float | None
    corrected: float | None

    @property
    def is_decided(self) -> bool:
        return self.corrected is not None and self.corrected < SIGNIFICANCE

    @property
    def is_for(self) -> bool:
        return self.tally["for"] > self.tally["against"]


class Answers(NamedTuple):
    """A claim's label is its text, a comparison's its measure, and a lead's its problem."""

    claims: list[Answer]
    comparisons: list[Answer]
    leads: list[Answer]


def answers(runs: pl.DataFrame) -> Answers:
    # Another model may be shown under the name of one that is absent.
    shown = {label: name for name, label in labels_of(runs).items()}
    claims = [
        (text, replace(question, models=tuple(shown.get(m, f"\0{m}") for m in question.models)))
        for text, question in paper_claims()
    ]
    comparisons = [pair for _, part in by_problem(runs) for pair in _comparisons(part)]
    leads = [(problem, question) for problem, part in by_problem(runs) if (question := lead(part))]
    asked = [*claims, *comparisons, *leads]
    tallies = [question.tally(runs) for _, question in asked]
    tests = {
        question.test: sign_test(tally["for"], tally["against"])
        for (_, question), tally in zip(asked, tallies, strict=True)
    }
    corrected = dict(zip(tests, holm(list(tests.values())), strict=True))
    found = [
        Answer(label, question, tally, tests[question.test], corrected[question.test])
        for (label, question), tally in zip(asked, tallies, strict=True)
    ]
    end = len(claims) + len(comparisons)
    return Answers(found[: len(claims)], found[len(claims) : end], found[end:])


def _comparisons(runs: pl.DataFrame) -> Iterator[tuple[str, Question]]:
    """Each model against the baseline, at the highest level."""
    level = levels_of(runs)[-1]
    common = run_by_all(runs.filter(relaxation=level))
    rivals = models_of(common.filter(~pl.col("baseline")))
    # A heuristic has trees and never a bound, so only its trees say how good it is.
    is_heuristic = pl.col("bound").is_null().all() & pl.col("objective").is_not_null().any()
    heuristics = models_of(common.filter(is_heuristic.over("model")))
    for baseline in models_of(common.filter("baseline")):
        yield from (("time", Question(level, (model, baseline), TIME)) for model in rivals)
        if level == "ip":
            yield from (("gap", Question(level, (model, baseline), GAP)) for model in rivals)
            for model in rivals:
                if model in heuristics or baseline in heuristics:
                    yield "tree", Question(level, (model, baseline), TREE)
