"""One row for each model: how its integer runs went."""

from collections.abc import Iterator

import polars as pl

from pcarb.reports.markup.table import Column, Table, build_table
from pcarb.reports.repeats import over_seeds, seeds_note
from pcarb.reports.runs import by_problem, limit_text, percent_below, run_by_all, unequal_runs_note
from pcarb.reports.statistics import SHIFT_SECONDS

# By title: the figure of one model under one seed, and its digits.
_FIGURES: dict[str, tuple[pl.Expr, int | None]] = {
    "Solved": (pl.col("finished").sum(), None),
    "With tree": (pl.col("objective").count(), None),
    "Total time (s)": (pl.col("seconds").sum(), 2),
    "Geometric mean (s)": (
        (pl.col("seconds") + SHIFT_SECONDS).log().mean().exp() - SHIFT_SECONDS,
        3,
    ),
    "Mean gap (%)": (pl.col("final_gap").mean(), 2),
    "Above best (%)": (percent_below(pl.col("best_tree"), pl.col("objective")).mean(), 2),
    "Peak memory (MB)": (pl.col("peak_memory_mb").max(), 0),
    **{
        title: (pl.when(~pl.col(name).has_nulls()).then(pl.col(name).mean()), 3)
        for title, name in (("Integral (s)", "integral"), ("First tree (s)", "first_tree"))
    },
}


def summary_tables(runs: pl.DataFrame) -> Iterator[Table]:
    runs = runs.filter(relaxation="ip")
    parts = [_summarise(part) for _, part in by_problem(runs)]
    if not parts:
        return
    caption = (
        f"Integer runs with a limit of {limit_text(runs)}, on the instances that all models of a "
        "problem ran. A model wins an instance with the fastest proof or, if there is none, with "
        "the smallest gap. A run without a proof counts as the limit, and the geometric mean is "
        f"shifted by {SHIFT_SECONDS:g} s. A run with no tree or no bound has a gap of 100%. "
        "'Above best' is how much dearer a model's trees are than the best of any run: the mean of "
        "(tree - best tree) / tree. 'Integral' is the mean area under the gap, as a fraction, up "
        "to the limit. 'First tree' is the mean time until a run has a tree."
        f"{seeds_note(runs)}{unequal_runs_note(runs)}"
    )
    columns = [Column(title, pl.col(title.lower())) for title in ("Problem", "Model", "Instances")]
    for title, (_, digits) in _FIGURES.items():
        shown = pl.col(title).round(1) if digits is None else None
        columns.append(Column(title, pl.col(title), "", digits, shown, pl.col(f"{title} sd")))
    columns.insert(5, Column("Wins", pl.col("wins")))
    yield build_table("summary", caption, pl.concat(parts), columns, keys=2)


def _summarise(runs: pl.DataFrame) -> pl.DataFrame:
    common = run_by_all(runs)
    figures = (
        common.group_by("model", "seed")
        .agg(instances=pl.len(), **{title: figure for title, (figure, _) in _FIGURES.items()})
        .group_by("model")
        .agg(
            pl.col("instances").first(),
            *(pl.when(~pl.col(title).has_nulls()).then(pl.mean(title)) for title in _FIGURES),
            *(
                pl.when(~pl.col(title).has_nulls()).then(pl.std(title)).alias(f"{title} sd")
                for title in _FIGURES
            ),
        )
    )
    return (
        runs.select("problem", "model")
        .unique(maintain_order=True)
        .join(figures.join(_wins(common), on="model"), "model", "left", maintain_order="left")
        .with_columns(pl.col("instances").fill_null(0))
    )


def _wins(runs: pl.DataFrame) -> pl.DataFrame:
    finished, seconds, gap = pl.col("finished"), pl.col("seconds"), pl.col("judged_gap")
    wins = (
        pl.when(finished.any().over("instance"))
        .then(finished & (seconds == seconds.filter(finished).min().over("instance")))
        .otherwise((gap < 100) & (gap == gap.min().over("instance")))
    )
    return over_seeds(runs).with_columns(wins=wins).group_by("model").agg(pl.sum("wins"))
