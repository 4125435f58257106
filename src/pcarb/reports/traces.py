"""What the runs' traces tell. A run's gap is 100% until it has both a tree and a bound."""

import polars as pl


def trace_steps(runs: pl.DataFrame, *kept: str) -> pl.DataFrame:
    """A row for each point in time: its `run`, and the `gap` from then on, lower by `drop`."""
    tree, bound, seconds = pl.col("objective"), pl.col("bound"), pl.col("seconds")
    ends_in_proof = pl.col("finished") & pl.col("run").is_last_distinct()
    share = pl.when(tree <= bound).then(0).otherwise(1 - bound.clip(0) / tree).fill_null(1)
    return (
        runs.with_row_index("run")
        .filter(pl.col("trace").list.len() > 0)
        .select("run", "trace", "finished", *kept, limit=pl.coalesce("time_limit", "solve_seconds"))
        .explode("trace")
        .unnest("trace")
        .with_columns(
            pl.min_horizontal(seconds, "limit"),
            gap=pl.when(ends_in_proof).then(0.0).otherwise(100 * share),
        )
        .with_columns(drop=pl.col("gap").shift(fill_value=100).over("run") - pl.col("gap"))
    )


def with_trace_measures(runs: pl.DataFrame) -> pl.DataFrame:
    """Add the primal-dual `integral` up to the time limit, and the time of the `first_tree`.

    A run without a tree has the limit for that time, unless it proved that there is none.
    """
    seconds, limit = pl.col("seconds"), pl.col("limit").first()
    until_tree = seconds.filter(pl.col("objective").is_not_null()).min()
    measures = (
        trace_steps(runs, "relaxation")
        .filter(relaxation="ip")
        .group_by("run")
        .agg(
            integral=((pl.col("drop") * seconds).sum() + pl.col("gap").last() * limit) / 100,
            first_tree=pl.coalesce(
                until_tree, pl.when(pl.col("finished").first()).then(seconds.last()), limit
            ),
        )
    )
    numbered = runs.drop("integral", "first_tree", strict=False).with_row_index("run")
    return numbered.join(measures, on="run", how="left", maintain_order="left").drop("run")
