"""Facts about runs that tables and figures share."""

from collections.abc import Iterator

import polars as pl

from pcarb.problem.solution import PROBLEMS, RELAXATIONS
from pcarb.records.record import REFUSALS
from pcarb.reports.families import with_families
from pcarb.reports.options import ReportOptions
from pcarb.reports.traces import with_trace_measures

# The run did all that its level asks: for ip a proof, for lp and root the bound.
FINISHED = pl.col("status").is_in(["optimal", "infeasible", "root_solved"])
RAN = pl.col("status") != "missing"
# By a limit or of its own accord, the run ended short of that.
STOPPED = RAN & ~FINISHED
_FINAL_GAP = pl.when(FINISHED).then(0.0).when(RAN).then(100 * pl.col("gap").fill_null(1))
# Before version 4, a record does not even say whether its model is a formulation.
_MAY_BE_FORMULATION = ~pl.col("base_model").is_in(
    ["ascent", "cycle", "anneal", "cpsat", "cpsat_wt"]
)
_HELP = (
    pl.when(RAN & (pl.col("record_version") < 4) & _MAY_BE_FORMULATION)
    .then(pl.lit("absent from older code"))
    .otherwise(pl.col("plain_scip").replace_strict({True: "off", False: "on"}, default=None))
)
# The best that the study's other records show of the run's instance and problem.
STORED_COLUMNS = {
    "stored_tree": pl.Float64,
    "stored_tree_by": pl.String,
    "stored_bound": pl.Float64,
    "stored_bound_by": pl.String,
}


def with_all_columns(records: pl.DataFrame) -> pl.DataFrame:
    """Those that single runs lack, or the experiments of earlier releases."""
    # Release 1.0 called a run finished even if its proof came after the limit.
    late = FINISHED & (pl.col("solve_seconds") > pl.col("time_limit"))
    texts = dict.fromkeys(("table_columns", "report", "sweep", "swept"), pl.String)
    defaults = {
        "older_code": pl.lit(False),
        "baseline": pl.col("model") == pl.col("model").first().over("problem"),
        **{name: pl.lit(None, kind) for name, kind in (texts | STORED_COLUMNS).items()},
    }
    # Before version 4, a record kept the first tree of a model that went on to refuse.
    credited = ~pl.col("status").is_in(REFUSALS)
    nothing = pl.element().struct.with_fields(objective=pl.lit(None, pl.Float64))
    return records.with_columns(
        pl.when(credited).then(pl.col("objective", "parent", "entry_time")),
        trace=pl.when(credited).then("trace").otherwise(pl.col("trace").list.eval(nothing)),
        status=pl.when(late).then(pl.lit("time_limit")).otherwise("status"),
        threads=pl.when(RAN).then(pl.col("threads").fill_null(1)),
        seed=pl.coalesce("seed", pl.max("seed").over("model"), 0),
        **{name: value for name, value in defaults.items() if name not in records.columns},
    )


def options_of(runs: pl.DataFrame) -> ReportOptions:
    return ReportOptions.from_text(runs["report"][0] if len(runs) else None)


def _as_displayed(runs: pl.DataFrame) -> pl.DataFrame:
    """`model` becomes the name to show, in the chosen order, and `label` keeps the config's."""
    sweeps, options = runs["model", "sweep"].unique(maintain_order=True).rows(), options_of(runs)
    names = options.display_names(dict(sweeps))
    if options.order:
        rank = {label: place for place, label in enumerate(names)}
        runs = runs.sort(pl.col("model").replace_strict(rank), maintain_order=True)
    return runs.with_columns(pl.col("model").replace(names), label="model")


def with_derived_columns(records: pl.DataFrame) -> pl.DataFrame:
    """Add what each run looks like beside the others on its instance."""
    same = ("instance", "problem")
    best_tree = pl.col("objective").min().over(same)
    relaxed = FINISHED & (pl.col("relaxation") != "ip")
    records = _as_displayed(with_all_columns(records))
    runs = records.with_columns(
        pl.col("size", "precedence_density", "comparable", "checksum").max().over("instance"),
        pl.col("convention", "cost_seed", "symmetric").max().over("instance"),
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
        above_best=pl.when(status="infeasible")
        .then(0.0)
        .when(RAN)
        .then(percent_below(best_tree, pl.col("objective")).fill_null(100)),
        final_gap=_FINAL_GAP,
    ).with_columns(best_bound=pl.col("proven").max().over(same))
    return with_trace_measures(with_families(runs))


def percent_below(low: pl.Expr, high: pl.Expr) -> pl.Expr:
    return pl.when(high == 0).then(low * 0).otherwise((100 * (high - low) / high).clip(0))


def by_problem(runs: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
    for problem in PROBLEMS:
        if len(part := runs.filter(problem=problem)):
            yield problem, part


def models_of(runs: pl.DataFrame) -> list[str]:
    return runs["model"].unique(maintain_order=True).to_list()


def labels_of(runs: pl.DataFrame) -> dict[str, str]:
    """By the name that is shown."""
    return dict(runs["model", "label"].unique(maintain_order=True).rows())


def levels_of(runs: pl.DataFrame) -> list[str]:
    return [level for level in RELAXATIONS if level in runs["relaxation"]]


def run_by_all(runs: pl.DataFrame) -> pl.DataFrame:
    """Of one level's runs, those on instances that have run with every model and seed begun."""
    ran = runs.filter(RAN)
    return ran.filter(pl.len().over("instance") == pl.struct("model", "seed").n_unique())


def unequal_runs_note(runs: pl.DataFrame) -> str:
    """Sentences for a caption, or nothing if the present code made all runs on equal terms."""
    note = ""
    if count := runs["older_code"].sum():
        note += f" Older code made {count} of these runs; the table notes lists them."
    if has_mixed_threads(runs):
        note += f" The threads differ: {threads_text(runs)}."
    if is_help_unusual(runs):
        note += f" The engine's help to SCIP is {help_text(runs)}."
    if versions := mixed_versions(runs):
        note += f" The runs are from {versions}."
    if (processors := runs["cpu"].drop_nulls().n_unique()) > 1:
        note += f" The runs are from {processors} kinds of processor."
    return note


def mixed_versions(runs: pl.DataFrame) -> str:
    """Such as "SCIP 9.2.1 and 10.0.2", or nothing if all runs had the same software."""
    versions = {
        name: runs[f"{name.lower()}_version"].drop_nulls().unique(maintain_order=True)
        for name in ("SCIP", "pcarb")
    }
    mixed = [f"{name} {' and '.join(own)}" for name, own in versions.items() if len(own) > 1]
    used = runs.filter(pl.col("solver_version") != "")
    changed = used.filter(pl.col("solver_version").n_unique().over("base_model") > 1)
    if len(versions["SCIP"]) < 2 and len(changed):
        mixed.append(" and ".join(changed["solver_version"].unique(maintain_order=True)))
    return ", and ".join(mixed)


def has_mixed_threads(runs: pl.DataFrame) -> bool:
    return runs["threads"].drop_nulls().n_unique() > 1


def threads_text(runs: pl.DataFrame) -> str:
    """With the models that had each count, unless all had the same."""
    return _with_models(runs, pl.col("threads"))


def is_help_unusual(runs: pl.DataFrame) -> bool:
    """Whether some formulation ran without the engine's help, or the runs differ in it."""
    kinds = set(runs.select(_HELP).to_series().drop_nulls())
    return "off" in kinds or len(kinds) > 1


def help_text(runs: pl.DataFrame) -> str:
    return _with_models(runs, _HELP)


def _with_models(runs: pl.DataFrame, setting: pl.Expr) -> str:
    known = runs.select("model", setting=setting).drop_nulls("setting")
    groups = known.group_by("setting").agg(pl.col("model").unique(maintain_order=True))
    if len(groups) < 2:
        return "".join(map(str, groups["setting"]))
    return "; ".join(
        f"{own} for {', '.join(models)}" for own, models in groups.sort("setting").rows()
    )


def limit_text(runs: pl.DataFrame) -> str:
    limits = runs["time_limit"].drop_nulls().unique().sort()
    return " or ".join(f"{limit:g} s" for limit in limits) or "unknown"


def instances_text(runs: pl.DataFrame) -> str:
    count = runs["instance"].n_unique()
    return f"{count} instance{'s' * (count != 1)}"
