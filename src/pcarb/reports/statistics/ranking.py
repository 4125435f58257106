"""One problem's models in figures, and which of them leads."""

import polars as pl

from pcarb.reports.runs import levels_of, run_by_all
from pcarb.reports.statistics.estimates import SHIFT_SECONDS
from pcarb.reports.statistics.hypotheses import GAP, TIME, TREE, Hypothesis, Measure

GEOMETRIC_MEAN = (pl.col("seconds") + SHIFT_SECONDS).log().mean().exp() - SHIFT_SECONDS


def standings(runs: pl.DataFrame) -> pl.DataFrame:
    """At the highest level, best first: by what they solve, then by gap, by tree and by time."""
    common = run_by_all(runs.filter(relaxation=levels_of(runs)[-1]))
    figures = common.group_by("model", maintain_order=True).agg(
        instances=pl.col("instance").n_unique(),
        solved=pl.col("finished").sum() / pl.col("seed").n_unique(),
        gap=pl.mean("judged_gap"),
        above_best=pl.mean("above_best") * (pl.col("relaxation").first() == "ip"),
        seconds=GEOMETRIC_MEAN,
    )
    keys = -pl.col("solved"), pl.col("gap").round(2), pl.col("above_best").round(6), "seconds"
    return figures.sort(keys, maintain_order=True)


def lead(runs: pl.DataFrame) -> Hypothesis | None:
    """The first against the second: on time if it solves half, and else on gaps or on trees."""
    if len(table := standings(runs)) < 2:
        return None
    first, level = table.row(0, named=True), levels_of(runs)[-1]
    measure: Measure = TREE if first["gap"] == 100 else GAP
    measure = TIME if level != "ip" or 2 * first["solved"] >= first["instances"] else measure
    return Hypothesis(level, tuple(table["model"][:2]), measure)
