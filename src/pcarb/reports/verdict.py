"""For each problem, in words: which model leads, by how much, and how surely."""

from typing import Any

import polars as pl

from pcarb.reports.answers import Answer, answers
from pcarb.reports.questions import GAP, TIME
from pcarb.reports.ranking import standings
from pcarb.reports.runs import by_problem, levels_of, limit_text


def verdicts(runs: pl.DataFrame) -> dict[str, str]:
    leads = {answer.label: answer for answer in answers(runs).leads}
    return {problem: _verdict(part, leads.get(problem)) for problem, part in by_problem(runs)}


def _verdict(runs: pl.DataFrame, answer: Answer | None) -> str:
    if not (ranked := standings(runs).to_dicts()):
        return "No instance has been run by all models yet."
    first, level = ranked[0], levels_of(runs)[-1]
    scope = f"of {first['instances']} instances within {limit_text(runs)}"
    scope += f" at the level {level}" * (level != "ip")
    if answer is None:
        return f"{first['model']} is the only model. It solves {first['solved']:.4g} {scope}."
    second, measure = ranked[1], answer.question.measure
    if measure == TIME:
        figure, better, worse = "seconds", "is faster", "slower"
        amount = "typically takes {:.3f} s, against {:.3f} s"
    elif measure == GAP:
        figure, better, worse = "gap", "has the smaller gap", "the larger"
        amount = "leaves a mean gap of {:.2f}%, against {:.2f}%"
    else:
        figure, better, worse = "above_best", "has the cheaper tree", "the dearer"
        amount = "has trees {:.2f}% above the best, against {:.2f}%"
    tally = answer.tally
    return (
        f"{_lead(first, second, answer)} It solves {first['solved']:.4g} {scope}, against "
        f"{second['solved']:.4g}, and {amount.format(first[figure], second[figure])}. It {better} "
        f"on {tally['for']} of them and {worse} on {tally['against']}{_surety(answer)}"
    )


def _lead(first: dict[str, Any], second: dict[str, Any], answer: Answer) -> str:
    if answer.is_decided and answer.is_for:
        return f"{first['model']} leads, ahead of {second['model']}."
    return f"{first['model']} is ahead of {second['model']}, but not surely."


def _surety(answer: Answer) -> str:
    if answer.corrected is None:
        return "."
    chance = "is unlikely to be" if answer.is_decided else "could be"
    p = "< 0.001" if answer.corrected < 0.001 else f"= {answer.corrected:.2g}"
    return f", which {chance} chance (corrected p {p})."
