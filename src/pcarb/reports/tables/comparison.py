"""Each model against its problem's baseline: on time, on gap and, for heuristics, on trees."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, cast

import polars as pl

from pcarb.reports.markup.table import Column, Table, build_table
from pcarb.reports.runs import by_problem, levels_of, limit_text, run_by_all, unequal_runs_note
from pcarb.reports.statistics.estimates import (
    SHIFT_SECONDS,
    TIMING_NOISE,
    ratio_interval,
    ratio_of_means,
)
from pcarb.reports.statistics.hypotheses import GAP_NOISE, OUTCOMES, Measure
from pcarb.reports.statistics.multiple_testing import HypothesisResult, hypothesis_results
from pcarb.reports.statistics.seeds import most_seeds, over_seeds

VIRTUAL_BEST = "(virtual best)"
_SHIFT_POINTS = 1.0
_COUNTS = dict(zip(OUTCOMES, ("wins", "losses", "ties", "open"), strict=True))


def comparison_tables(runs: pl.DataFrame) -> Iterator[Table]:
    found = hypothesis_results(runs).comparisons
    rows = [row for problem, part in by_problem(runs) for row in _rows(problem, part, found)]
    if not rows:
        return
    each = "An instance counts once, by its mean over the seeds. " if most_seeds(runs) > 1 else ""
    trees = "A heuristic proves nothing, so judge it by its trees, in percent above the best. "
    caption = (
        f"Each model against the baseline, with a limit of {limit_text(runs)}, on the instances "
        f"that all models of a problem ran. {each}Times within {TIMING_NOISE:.0%} and gaps within "
        f"{GAP_NOISE:g} points are ties. An instance is open if runs without a proof could still "
        f"go either way. {trees * any(result.label == 'tree' for result in found)}The ratio is of "
        f"geometric means, shifted by {SHIFT_SECONDS:g} s or {_SHIFT_POINTS:g} point, in which a "
        "run without a proof counts as the limit; below 1 is better than the baseline. Low and "
        "high are its 95% interval. That needs six instances, and lacks an end that such runs "
        "leave unknown. p is from the two-sided sign test, with Holm's correction over this table "
        "and the paper's claims. The virtual best has the best model's value on each instance."
        f"{unequal_runs_note(runs)}"
    )

    def number(title: str, name: str, figures: int) -> Column:
        return Column(title, pl.col(name), shown=pl.col(name).round_sig_figs(figures))

    plain = ("Problem", "Measure", "Baseline", "Model", "Wins", "Ties", "Losses", "Open")
    columns = [
        *(Column(title, pl.col(title.lower())) for title in plain),
        *(number(title, title.lower(), 3) for title in ("Ratio", "Low", "High")),
        Column("p", pl.col("p"), printed=False),
        number("Corrected p", "corrected", 2),
        Column("Verdict", pl.col("verdict")),
        Column("Level", pl.col("level"), printed=False),
    ]
    floats = dict.fromkeys(["ratio", "low", "high", "p", "corrected"], pl.Float64)
    frame = pl.DataFrame(rows, schema_overrides=floats, infer_schema_length=None)
    yield build_table("comparison", caption, frame, columns, keys=4)


def beside_baseline(runs: pl.DataFrame) -> pl.DataFrame:
    """One problem's means at its highest level, each with the baseline's as `..._base`."""
    means = over_seeds(run_by_all(runs.filter(relaxation=levels_of(runs)[-1])))
    return means.join(means.filter("baseline"), "instance", suffix="_base", maintain_order="left")


def _rows(
    problem: str, runs: pl.DataFrame, found: Sequence[HypothesisResult]
) -> Iterator[dict[str, Any]]:
    paired = beside_baseline(runs)
    own = [result for result in found if result.hypothesis.models[0] in paired["model"]]
    for label, same in groupby(own, lambda result: result.label):
        for result in same:
            hypothesis, (model, baseline) = result.hypothesis, result.hypothesis.models
            measure = cast(Measure, hypothesis.measure)
            about = {"problem": problem, "measure": label, "baseline": baseline}
            about |= {"level": hypothesis.level}
            verdict = ("better" if result.is_for else "worse") if result.is_decided else "undecided"
            tested = {"p": result.p, "corrected": result.corrected, "verdict": verdict}
            figures = _figures(paired.filter(model=model), measure, result.tally)
            yield about | {"model": model} | figures | tested
        # It cannot lose, so there is nothing to test.
        yield about | {"model": VIRTUAL_BEST} | _virtual_best(paired, measure)


def _virtual_best(paired: pl.DataFrame, measure: Measure) -> dict[str, Any]:
    name = measure.column
    by_value = paired.sort(name, ~pl.col("finished"), maintain_order=True)
    best = by_value.unique("instance", keep="first", maintain_order=True)
    tally = Counter(
        measure.compare(
            measure.mean([row]),
            measure.mean([{name: row[f"{name}_base"], "finished": row["finished_base"]}]),
        )
        for row in best.to_dicts()
    )
    return _figures(best, measure, tally)


def _figures(paired: pl.DataFrame, measure: Measure, tally: Counter[str]) -> dict[str, Any]:
    figures: dict[str, Any] = {title: tally[outcome] for outcome, title in _COUNTS.items()}
    ratio = low = high = math.inf
    if tally.total() > tally["open"]:
        ours, theirs = (paired[measure.column + side].to_numpy() for side in ("", "_base"))
        shift = _SHIFT_POINTS if measure.final else SHIFT_SECONDS
        ratio = ratio_of_means(ours, theirs, shift)
        low, high = ratio_interval(ours, theirs, shift) or (low, high)
    if not measure.final:
        low = low if paired["finished_base"].all() else math.inf
        high = high if paired["finished"].all() else math.inf
    values = {"ratio": ratio, "low": low, "high": high}
    return figures | {name: value if value < math.inf else None for name, value in values.items()}
