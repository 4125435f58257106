"""Facts about runs that tables and figures share."""

from collections.abc import Iterator

import polars as pl

from pcarb.problem.solution import PROBLEMS, RELAXATIONS
from pcarb.reports.traces import with_trace_measures

# The run did all that its level asks: for ip a proof, for lp and root the bound.
FINISHED = pl.col("status").is_in(["optimal", "infeasible", "root_solved"])
RAN = pl.col("status") != "missing"
# By a limit or of its own accord, the run ended short of that.
STOPPED = RAN & ~FINISHED
_FINAL_GAP = pl.when(FINISHED).then(0.0).when(RAN).then(100 * pl.col("gap").fill_null(1))
# The best that the study's other records show of the run's instance and problem.
STORED_COLUMNS = {
    "stored_tree": pl.Float64,
    "stored_tree_by": pl.String,
    "stored_bound": pl.Float64,
    "stored_bound_by": pl.String,
}


def with_derived_columns(records: pl.DataFrame) -> pl.DataFrame:
    """Add what each run looks like beside the others on its instance."""
    same = ("instance", "problem")
    best_tree = pl.col("objective").min().over(same)
    relaxed = FINISHED & (pl.col("relaxation") != "ip")
    # Release 1.0 called a run finished even if its proof came after the limit.
    late = FINISHED & (pl.col("solve_seconds") > pl.col("time_limit"))
    # Its experiments lack these columns, and the seed of a run that was not done.
    defaults = {
        "older_code": pl.lit(False),
        "baseline": pl.col("model") == pl.col("model").first().over("problem"),
        "table_columns": pl.lit(None, pl.String),
        **{name: pl.lit(None, kind) for name, kind in STORED_COLUMNS.items()},
    }
    records = records.with_columns(
        status=pl.when(late).then(pl.lit("time_limit")).otherwise("status"),
        threads=pl.when(RAN).then(pl.col("threads").fill_null(1)),
        seed=pl.coalesce("seed", pl.max("seed").over("model"), 0),
        **{name: value for name, value in defaults.items() if name not in records.columns},
    )
    runs = records.with_columns(
        pl.col("size", "precedence_density", "comparable", "checksum").max().over("instance"),
        finished=FINISHED,
        best_tree=best_tree,
        # Infeasibility is the highest bound there is.
        proven=pl.when(pl.col("status") == "infeasible").then(float("inf")).otherwise("bound"),
        # A run without a proof counts as the time limit, however early it gave up.
        seconds=pl.when(STOPPED)
        .then(pl.coalesce("time_limit", "solve_seconds"))
        .otherwise("solve_seconds"),
        relaxation_gap=pl.when(relaxed).then(percent_below(pl.col("bound"), best_tree)),
        # Below the gap at which runs stop, a smaller one is only luck.
        judged_gap=pl.when(RAN).then(
            pl.max_horizontal(_FINAL_GAP, 100 * pl.col("gap_limit").fill_null(0))
        ),
        above_best=pl.when(RAN).then(percent_below(best_tree, pl.col("objective")).fill_null(100)),
        final_gap=_FINAL_GAP,
    ).with_columns(best_bound=pl.col("proven").max().over(same))
    return with_trace_measures(runs)


def percent_below(low: pl.Expr, high: pl.Expr) -> pl.Expr:
    return pl.when(high == 0).then(low * 0).otherwise((100 * (high - low) / high).clip(0))


def by_problem(runs: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
    for problem in PROBLEMS:
        if len(part := runs.filter(problem=problem)):
            yield problem, part


def models_of(runs: pl.DataFrame) -> list[str]:
    return runs["model"].unique(maintain_order=True).to_list()


def levels_of(runs: pl.DataFrame) -> list[str]:
    return [level for level in RELAXATIONS if level in runs["relaxation"]]


def run_by_all(runs: pl.DataFrame) -> pl.DataFrame:
    """Of one level's runs, those on instances that have run with every model and seed begun."""
    ran = runs.filter(RAN)
    return ran.filter(pl.len().over("instance") == pl.struct("model", "seed").n_unique())


def unequal_runs_note(runs: pl.DataFrame) -> str:
    """Sentences for a caption, or nothing if the present code made all runs on equal threads."""
    count, threads = runs["older_code"].sum(), threads_text(runs)
    older = f" Older code made {count} of these runs; the table notes lists them." if count else ""
    return older + (f" The threads differ: {threads}." if has_mixed_threads(runs) else "")


def has_mixed_threads(runs: pl.DataFrame) -> bool:
    return runs["threads"].drop_nulls().n_unique() > 1


def threads_text(runs: pl.DataFrame) -> str:
    """With the models that had each count, unless all had the same."""
    counts = (
        runs.drop_nulls("threads")
        .group_by("threads")
        .agg(pl.col("model").unique(maintain_order=True))
    )
    if len(counts) < 2:
        return "".join(map(str, counts["threads"]))
    return "; ".join(f"{n} for {', '.join(models)}" for n, models in counts.sort("threads").rows())


def limit_text(runs: pl.DataFrame) -> str:
    limits = runs["time_limit"].drop_nulls().unique().sort()
    return " or ".join(f"{limit:g} s" for limit in limits) or "unknown"
