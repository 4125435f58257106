"""The runs of one model under several seeds, as one."""

import polars as pl

from pcarb.reports.options import STATISTIC
from pcarb.reports.runs import RAN, STOPPED

MEASURES = (
    *("seconds", "final_gap", "judged_gap", "above_best", "relaxation_gap"),
    *("objective", "bound"),
    *("nodes", "cuts", "peak_memory_mb", "integral", "first_tree"),
)
_SAME_FOR_ALL = (
    *("size", "precedence_density", "instance_family"),
    *("best_tree", "best_bound", "time_limit", "baseline"),
)


def over_seeds(runs: pl.DataFrame) -> pl.DataFrame:
    """A row for each instance, model and level, with the mean and `_sd` of each measure.

    Both are over the seeds that have run, and null unless all of those have a value. The status is
    `mixed` where they differ in it.
    """
    status, seeds = pl.col("status").filter(RAN), RAN.sum()

    def if_all_have(name: str, value: pl.Expr) -> pl.Expr:
        return pl.when(pl.col(name).count() == seeds).then(value)

    def of_statistic(name: str) -> pl.Expr:
        """Each text is listed once."""
        own = pl.col(name).drop_nulls()
        return (
            own.mean()
            if runs.schema[name].is_numeric()
            else own.unique(maintain_order=True).str.join(", ")
        )

    return runs.group_by("problem", "instance", "model", "relaxation", maintain_order=True).agg(
        *(of_statistic(name) for name in runs.columns if name.startswith(STATISTIC)),
        pl.col(_SAME_FOR_ALL).max(),
        *(if_all_have(name, pl.col(name).mean()).alias(name) for name in MEASURES),
        *(if_all_have(name, pl.col(name).std()).alias(f"{name}_sd") for name in MEASURES),
        seeds=seeds,
        seeds_finished=pl.col("finished").sum(),
        finished=(pl.col("finished").sum() == seeds) & (seeds > 0),
        stopped=(STOPPED.sum() == seeds) & (seeds > 0),
        status=pl.when(status.n_unique() > 1)
        .then(pl.lit("mixed"))
        .otherwise(status.first().fill_null("missing")),
    )


def with_equal_seeds(runs: pl.DataFrame) -> pl.DataFrame:
    """Of runs by all models at one level, as many of each as the one with the fewest has.

    Times are skewed, so the mean of many is mostly above that of few, even for equal models.
    The seeds that most models share are kept.
    """
    counted = runs.with_columns(
        shared=pl.len().over("seed", "instance").cast(int), seeds=pl.len().over("model", "instance")
    )
    place = pl.struct(-pl.col("shared"), "seed").rank("ordinal").over("model", "instance")
    return counted.filter(place <= pl.min("seeds").over("instance")).drop("shared", "seeds")


def most_seeds(runs: pl.DataFrame) -> int:
    return max(runs.group_by("model").agg(pl.col("seed").n_unique())["seed"], default=1)


def seeds_note(runs: pl.DataFrame) -> str:
    """A sentence for a caption, or nothing if no run is repeated."""
    counts = runs.group_by("model").agg(pl.col("seed").n_unique())["seed"]
    most = most_seeds(runs)
    seeds = f"{'up to ' * (counts.n_unique() > 1)}{most} seeds"
    return f" Figures are means over {seeds}, ± their standard deviation." if most > 1 else ""
