"""One row for each model: how its integer runs went."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from pcarb.formats.file_names import slug
from pcarb.reports.groups import groups_of
from pcarb.reports.markup.table import Column, Table, build_table
from pcarb.reports.options import STATISTIC, value_text
from pcarb.reports.runs import (
    by_problem,
    limit_text,
    options_of,
    run_by_all,
    unequal_runs_note,
)
from pcarb.reports.statistics.estimates import SHIFT_SECONDS
from pcarb.reports.statistics.ranking import GEOMETRIC_MEAN
from pcarb.reports.statistics.seeds import over_seeds, seeds_note, with_equal_seeds

# By title: the figure of one model under one seed, and its digits.
_FIGURES: dict[str, tuple[pl.Expr, int | None]] = {
    "Solved": (pl.col("finished").sum(), None),
    "With tree": (pl.col("objective").count(), None),
    "Total time (s)": (pl.col("seconds").sum(), 2),
    "Geometric mean (s)": (GEOMETRIC_MEAN, 3),
    "Mean gap (%)": (pl.col("final_gap").mean(), 2),
    "Above best (%)": (pl.col("above_best").mean(), 2),
    "Peak memory (MB)": (pl.col("peak_memory_mb").max(), 0),
    **{
        title: (pl.when(~pl.col(name).has_nulls()).then(pl.col(name).mean()), 3)
        for title, name in (("Integral (s)", "integral"), ("First tree (s)", "first_tree"))
    },
}
_HIGHEST_WINS = ("Solved", "With tree", "Wins")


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
        "(tree - best tree) / tree, with 100% for no tree. 'Integral' is the mean area under the "
        "gap, as a fraction, up to the limit. 'First tree' is the mean time until a run has a "
        "tree. The best is bold."
        f"{seeds_note(runs)}{unequal_runs_note(runs)}"
    )
    yield _table("summary", caption, pl.concat(parts), [])


def group_tables(runs: pl.DataFrame) -> Iterator[Table]:
    runs = runs.filter(relaxation="ip")
    for key in options_of(runs).group_by:
        parts = [
            _summarise(group.runs).with_columns(group=pl.lit(value_text(group.value)))
            for _, part in by_problem(runs)
            for group in groups_of(part, key)
        ]
        caption = f"The summary for each {key}.{seeds_note(runs)}{unequal_runs_note(runs)}"
        if parts:
            frame = pl.concat(parts, how="vertical_relaxed")
            yield _table(f"summary-by-{slug(key)}", caption, frame, [Column(key, pl.col("group"))])


def _table(name: str, caption: str, frame: pl.DataFrame, group: list[Column]) -> Table:
    plain = [Column(title, pl.col(title.lower())) for title in ("Problem", "Model", "Instances")]
    compared = ["problem", *(["group"] if group else [])]
    figures = []
    for title, (_, digits) in _FIGURES.items():
        shown = pl.col(title).round(1) if digits is None else None
        figures.append(Column(title, pl.col(title), "", digits, shown, pl.col(f"{title} sd")))
    figures.insert(2, Column("Wins", pl.col("wins")))
    marked = [
        replace(c, best_among=compared, highest_wins=c.title in _HIGHEST_WINS) for c in figures
    ]
    own = [
        Column(
            f"Mean {name.removeprefix(STATISTIC)}",
            pl.col(name),
            shown=pl.col(name).round_sig_figs(4),
        )
        for name in frame.columns
        if name.startswith(STATISTIC)
    ]
    columns = [plain[0], *group, *plain[1:], *marked, *own]
    return build_table(name, caption, frame, columns, keys=2 + len(group))


def _summarise(runs: pl.DataFrame) -> pl.DataFrame:
    common = run_by_all(runs)
    own = [
        name
        for name, kind in runs.schema.items()
        if name.startswith(STATISTIC) and kind.is_numeric()
    ]
    figures = (
        common.group_by("model", "seed")
        .agg(
            *map(pl.mean, own),
            instances=pl.len(),
            **{title: figure for title, (figure, _) in _FIGURES.items()},
        )
        .group_by("model")
        .agg(
            pl.col("instances").first(),
            *map(pl.mean, own),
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
    means = over_seeds(with_equal_seeds(runs))
    return means.with_columns(wins=wins).group_by("model").agg(pl.sum("wins"))
