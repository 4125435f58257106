"""Each model against its problem's baseline: on time, on gap and, for heuristics, on trees."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, cast

import polars as pl

from pcarb.reports.families import FAMILIES_NOTE
from pcarb.reports.markup.table import Column, Table, build_table
from pcarb.reports.runs import by_problem, levels_of, limit_text, run_by_all, unequal_runs_note
from pcarb.reports.statistics.estimates import (
    LEAST_FAMILIES,
    SHIFT_SECONDS,
    TIMING_NOISE,
    ratio_interval,
    ratio_of_means,
)
from pcarb.reports.statistics.hypotheses import GAP_NOISE, OUTCOMES, Measure
from pcarb.reports.statistics.multiple_testing import HypothesisResult, hypothesis_results
from pcarb.reports.statistics.seeds import most_seeds, over_seeds, with_equal_seeds

VIRTUAL_BEST = "(virtual best)"
_SHIFT_POINTS = 1.0
_INTERVAL = "Uncorrected"
_COUNTS = dict(zip(OUTCOMES, ("wins", "losses", "ties", "open"), strict=True))


def comparison_tables(runs: pl.DataFrame) -> Iterator[Table]:
    found = hypothesis_results(runs).comparisons
    rows = [row for problem, part in by_problem(runs) for row in _rows(problem, part, found)]
    if not rows:
        return
    floats = dict.fromkeys(["ratio", "low", "high", "p", "corrected"], pl.Float64)
    frame = pl.DataFrame(rows, schema_overrides=floats, infer_schema_length=None)
    each = "An instance counts once, by its mean over as many seeds of both models. "
    trees = "A heuristic proves nothing, so judge it by its trees, in percent above the best. "
    caption = (
        f"Each model against the baseline, with a limit of {limit_text(runs)}, on the instances "
        f"that all models of a problem ran. {each * (most_seeds(runs) > 1)}Times within "
        f"{TIMING_NOISE:.0%} and gaps within "
        f"{GAP_NOISE:g} points are ties. An instance is open if runs without a proof could still "
        f"go either way. {trees * any(result.label == 'tree' for result in found)}The ratio is of "
        f"geometric means, shifted by {SHIFT_SECONDS:g} s or {_SHIFT_POINTS:g} point, in which a "
        "run without a proof counts as the limit; below 1 is better than the baseline. Low and "
        "high are its 95% interval, which is not corrected for multiple tests, and so can exclude "
        f"1 without a verdict. It needs {LEAST_FAMILIES} unrelated instances, and lacks an end "
        "that such runs leave unknown. p is from the two-sided sign test, with Holm's correction "
        f"over this table and the paper's claims. {FAMILIES_NOTE * any(frame['families'])}The "
        f"virtual best has the best model's value on each instance.{unequal_runs_note(runs)}"
    )

    def number(title: str, name: str, figures: int) -> Column:
        return Column(title, pl.col(name), shown=pl.col(name).round_sig_figs(figures))

    plain = ("Problem", "Measure", "Baseline", "Model", "Wins", "Ties", "Losses", "Open")
    columns = [
        *(Column(title, pl.col(title.lower())) for title in plain),
        Column("Families", pl.col("families"), printed=any(frame["families"])),
        number("Ratio", "ratio", 3),
        *(replace(number(end, end.lower(), 3), printed_group=_INTERVAL) for end in ("Low", "High")),
        Column("p", pl.col("p"), printed=False),
        number("Corrected p", "corrected", 2),
        Column("Verdict", pl.col("verdict")),
        Column("Level", pl.col("level"), printed=False),
    ]
    yield build_table("comparison", caption, frame, columns, keys=4)


def beside_baseline(runs: pl.DataFrame, model: str | None = None) -> pl.DataFrame:
    """One problem's means at its highest level, each with the baseline's as `..._base`."""
    common = run_by_all(runs.filter(relaxation=levels_of(runs)[-1]))
    common = (
        common if model is None else common.filter(pl.col("baseline") | (pl.col("model") == model))
    )
    means = over_seeds(with_equal_seeds(common))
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
            tested |= {"families": result.families_text}
            pair = beside_baseline(runs, model).filter(model=model)
            figures = _figures(pair, measure, result.tally)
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
        families = paired["instance_family"].to_list()
        low, high = ratio_interval(ours, theirs, shift, families, measure.worst) or (low, high)
    if not measure.final:
        low = low if paired["finished_base"].all() else math.inf
        high = high if paired["finished"].all() else math.inf
    values = {"ratio": ratio, "low": low, "high": high}
    return figures | {name: value if value < math.inf else None for name, value in values.items()}
