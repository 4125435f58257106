"""The paper's tables: a row for each instance, and a block of columns for each model and level."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import polars as pl

from pcarb.formats.file_names import slug
from pcarb.problem.solution import PCMCA
from pcarb.reports.markup.table import Cell, Column, Table, build_table, plain_cell
from pcarb.reports.options import STATISTIC
from pcarb.reports.runs import by_problem, levels_of, limit_text, models_of, unequal_runs_note
from pcarb.reports.statistics.seeds import most_seeds, over_seeds, seeds_note
from pcarb.reports.tables.costs import bound_column, mean_tree

_NOTES = {
    "time_limit": "TL",
    "memory_limit": "ML",
    "gap_limit": "gap limit",
    "too_large": "too large",
    "refused": "refused",
    "solver_failed": "LP failed",
    "missing": "not run",
    "no_tree": "no tree",
    "feasible": "no proof",
}
_ABOUT_INSTANCE = {"size", "density", "optimum"}
# As in the paper, by whether the problem is PCMCA and whether the level is ip.
_USUAL = {
    (True, True): {"nodes", "cuts", "time"},
    (True, False): {"gap", "cuts", "time"},
    (False, True): {"bound", "tree", "gap", "nodes", "cuts", "time"},
    (False, False): {"bound", "gap", "cuts", "time"},
}


def instance_tables(runs: pl.DataFrame) -> Iterator[Table]:
    names: set[str] = set()
    for problem, of_problem in by_problem(runs):
        for (group,), part in of_problem.group_by("group", maintain_order=True):
            if problem == PCMCA:
                kinds = [("pcmca", "PCMCA", part)]
            else:
                integer = pl.col("relaxation") == "ip"
                kinds = [
                    ("wt-relaxation", "PCMCA-WT relaxations", part.filter(~integer)),
                    ("wt-integer", "PCMCA-WT integer runs", part.filter(integer)),
                ]
            for kind, title, chosen in kinds:
                name = f"{kind}-{slug(str(group))}"
                while name in names:
                    name += "_"
                names.add(name)
                if len(chosen):
                    yield _table(name, f"{title} on {group}", problem, chosen)


def _table(name: str, title: str, problem: str, runs: pl.DataFrame) -> Table:
    means, asked = over_seeds(runs), (runs["table_columns"][0] or "").split()
    frame = means.unique("instance", keep="first", maintain_order=True)
    columns = [Column("Name", pl.col("instance"))]
    about = _printing(_instance_columns(problem), asked or _ABOUT_INSTANCE)
    columns += [replace(column, part=levels_of(means)[0]) for column in about]
    finished = {}
    for model in models_of(means):
        for level in levels_of(means.filter(model=model)):
            block, key = means.filter(model=model, relaxation=level), f"run {len(columns)}"
            run = block.select("instance", pl.struct(pl.all()).alias(key))
            frame = frame.join(run, on="instance", how="left", maintain_order="left")
            own = _printing(
                _run_columns(level, f"{model} {level}", pl.col(key))
                | _statistic_columns(block, f"{model} {level}", pl.col(key)),
                asked or _USUAL[problem == PCMCA, level == "ip"],
            )
            columns += [replace(column, part=level) for column in own]
            count = (block["seeds_finished"] / block["seeds"].clip(1)).sum()
            time = [column.title for column in own].index("Time (s)")
            finished[len(columns) - len(own) + time] = plain_cell(round(count, 1))
    caption = (
        f"{title}. Gaps are in percent, and an integer run without one counts as 100%. "
        "A relaxation's gap is measured to the best tree of any "
        f"run. TL and ML mark runs stopped by the time limit ({limit_text(runs)}) or the memory "
        "limit. Like all runs without a proof, they count as the time limit. An average leaves out "
        "the instances on which any model lacks that value. The best of a row is bold."
        f"{seeds_note(runs)}"
        f"{' (1/3) says that one of three finished.' * (most_seeds(runs) > 1)}"
        f"{unequal_runs_note(runs)}"
    )
    table = build_table(name, caption, frame, columns)
    counts = [plain_cell("Finished"), *(finished.get(k, Cell()) for k in range(1, len(columns)))]
    return replace(table, summary=[*table.summary, counts], problem=problem)


def _printing(columns: dict[str, Column], chosen: Collection[str]) -> list[Column]:
    return [replace(column, printed=name in chosen) for name, column in columns.items()]


def _instance_columns(problem: str) -> dict[str, Column]:
    columns = {
        "size": Column("Size", pl.col("size")),
        "density": Column("Density of R", pl.col("precedence_density"), digits=3),
    }
    if problem == PCMCA:
        proven = pl.col("best_bound") >= pl.col("best_tree")
        note = pl.when(pl.col("best_bound").is_infinite()).then(pl.lit("infeasible"))
        unproven = note.when(~proven.fill_null(False)).then(pl.lit("open"))
        columns["optimum"] = Column("z*", pl.when(proven).then("best_tree"), note=unproven)
    return columns


def _statistic_columns(block: pl.DataFrame, group: str, run: pl.Expr) -> dict[str, Column]:
    """Those that were asked for, and that this model has."""
    return {
        name: Column(
            name.removeprefix(STATISTIC),
            run.struct.field(name),
            group,
            shown=run.struct.field(name).round_sig_figs(6) if kind.is_numeric() else None,
            averaged=kind.is_numeric(),
        )
        for name, kind in block.schema.items()
        if name.startswith(STATISTIC) and any(cell not in (None, "") for cell in block[name])
    }


def _run_columns(level: str, group: str, run: pl.Expr) -> dict[str, Column]:
    field, anyone = run.struct.field, pl.lit(True)
    finished, status = field("finished"), field("status")

    def column(title: str, name: str, digits: int) -> Column:
        value, spread = field(name), field(f"{name}_sd")
        comparison = f"{level} {title}"
        return Column(
            title, value, group, digits, spread=spread, comparison=comparison, averaged=True
        )

    def bound(title: str, value: pl.Expr) -> Column:
        return replace(
            bound_column(title, value, field("best_tree"), group),
            spread=pl.when(value.is_not_null()).then(field("bound_sd")),
            note=pl.when(status == "infeasible").then(pl.lit("infeasible")),
            comparison=f"{level} {title}",
            may_win=anyone,
            highest_wins=True,
        )

    share = pl.format(" ({}/{})", field("seeds_finished"), field("seeds"))
    columns = {"status": Column("Status", status, group)}
    if level == "ip":
        tree = replace(column("Cost UB", "objective", 0), digits=None, averaged=False)
        shown = mean_tree(field("objective"), field("objective_sd"))
        columns |= {
            "bound": bound("Cost LB", field("bound")),
            "tree": replace(tree, shown=shown, may_win=anyone),
            "gap": column("Gap", "final_gap", 2),
            "nodes": column("Nodes", "nodes", 0),
        }
    else:
        columns |= {
            "bound": bound("Cost", pl.when(finished).then(field("bound"))),
            "gap": replace(column("Gap", "relaxation_gap", 3), may_win=anyone),
        }
    columns |= {
        "cuts": column("Cuts", "cuts", 0),
        "time": replace(
            column("Time (s)", "seconds", 3),
            note=status.replace_strict(_NOTES, default=None, return_dtype=pl.String),
            remark=pl.when(status == "mixed").then(share),
            may_win=finished,
        ),
        "memory": column("Memory (MB)", "peak_memory_mb", 0),
    }
    if level == "ip":
        columns["integral"] = column("Integral (s)", "integral", 3)
        columns["first_tree"] = column("First tree (s)", "first_tree", 3)
    return columns
