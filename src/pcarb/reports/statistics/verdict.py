"""For each problem, in words: which model leads, by how much, and how surely."""

from typing import Any

import polars as pl

from pcarb.reports.runs import by_problem, levels_of, limit_text
from pcarb.reports.statistics.hypotheses import GAP, TIME
from pcarb.reports.statistics.multiple_testing import HypothesisResult, hypothesis_results
from pcarb.reports.statistics.ranking import standings


def verdicts(runs: pl.DataFrame) -> dict[str, str]:
    leads = {result.label: result for result in hypothesis_results(runs).leads}
    return {problem: _verdict(part, leads.get(problem)) for problem, part in by_problem(runs)}


def _verdict(runs: pl.DataFrame, result: HypothesisResult | None) -> str:
    if not (ranked := standings(runs).to_dicts()):
        return "No instance has been run by all models yet."
    first, level = ranked[0], levels_of(runs)[-1]
    scope = f"of {first['instances']} instances within {limit_text(runs)}"
    scope += f" at the level {level}" if level != "ip" else ""
    if result is None:
        return f"{first['model']} is the only model. It solves {first['solved']:.4g} {scope}."
    second, measure = ranked[1], result.hypothesis.measure
    if measure == TIME:
        figure, better, worse = "seconds", "is faster", "slower"
        amount = "typically takes {:.3f} s, against {:.3f} s"
    elif measure == GAP:
        figure, better, worse = "gap", "has the smaller gap", "the larger"
        amount = "leaves a mean gap of {:.2f}%, against {:.2f}%"
    else:
        figure, better, worse = "above_best", "has the cheaper tree", "the dearer"
        amount = "has trees {:.2f}% above the best, against {:.2f}%"
    tally = result.tally
    return (
        f"{_lead(first, second, result)} It solves {first['solved']:.4g} {scope}, against "
        f"{second['solved']:.4g}, and {amount.format(first[figure], second[figure])}. It {better} "
        f"on {tally['for']} of them and {worse} on {tally['against']}{_surety(result)}"
    )


def _lead(first: dict[str, Any], second: dict[str, Any], result: HypothesisResult) -> str:
    if result.is_decided and result.is_for:
        return f"{first['model']} leads, ahead of {second['model']}."
    return f"{first['model']} is ahead of {second['model']}, but not surely."


def _surety(result: HypothesisResult) -> str:
    families = result.families_text and f" ({result.families_text} by families of instances)"
    if result.corrected is None:
        return f"{families}."
    chance = "is unlikely to be" if result.is_decided else "could be"
    p = "< 0.001" if result.corrected < 0.001 else f"= {result.corrected:.2g}"
    return f"{families}, which {chance} chance (corrected p {p})."
