"""Each instance's best bound and tree, who found them, and which of them are new."""

from collections.abc import Iterator

import polars as pl

from pcarb.reports.known_values import with_known_values
from pcarb.reports.markup.table import Column, Table, build_table
from pcarb.reports.tables.consistency import contradicts
from pcarb.reports.tables.costs import bound_column

CONTRADICTION = "CONTRADICTION"
_SAME = ("problem", "checksum", "convention", "cost_seed")
_NOISE = 1e-6


def best_of(runs: pl.DataFrame) -> pl.DataFrame:
    """A row for each content and problem, from the run with the best tree. `by` names a run."""
    proven = pl.when(status="infeasible").then(float("inf")).otherwise("bound")
    runs = (
        runs.drop_nulls("checksum")
        .with_row_index("place")
        .with_columns(
            pl.col("place").min().over(_SAME),
            pl.col("instance").first().over(_SAME),
            best_bound=proven.max().over(_SAME),
            bound_by=pl.col("by").filter(proven == proven.max()).first().over(_SAME),
        )
    )
    best = runs.sort("objective", nulls_last=True, maintain_order=True).unique(_SAME, keep="first")
    bound, tree, known_bound, known_tree = map(
        pl.col, ("best_bound", "objective", "known_bound", "known_tree")
    )
    new = [
        pl.when(bound > known_bound + _NOISE).then(pl.lit("bound")),
        pl.when(tree < known_tree - _NOISE).then(pl.lit("tree")),
    ]
    is_wrong = contradicts(
        pl.max_horizontal(bound, known_bound), pl.min_horizontal(tree, known_tree)
    )
    text = pl.concat_str(new, separator=" and ", ignore_nulls=True)
    return with_known_values(best.sort("problem", "place")).with_columns(
        new=pl.when(is_wrong).then(pl.lit(CONTRADICTION)).otherwise(text)
    )


def best_table(best: pl.DataFrame) -> Table:
    tree, is_known = pl.col("objective"), best["known_tree"].count() > 0
    columns = [
        Column("Problem", pl.col("problem")),
        Column("Name", pl.col("instance")),
        bound_column("Bound", pl.col("best_bound"), tree),
        Column("Bound by", pl.col("bound_by")),
        Column("Tree", tree),
        Column("Tree by", pl.when(tree.is_not_null()).then("by")),
        Column("Known bound", pl.col("known_bound"), printed=is_known),
        Column("Known tree", pl.col("known_tree"), printed=is_known),
        Column("New", pl.col("new"), printed=any(best["new"]) or is_known),
    ]
    caption = (
        "The best bound and tree of these runs, beside the best known ones that come with pcarb. "
        "'New' marks those that improve on them."
    )
    return build_table("best", caption, best, columns, keys=2)


def best_tables(runs: pl.DataFrame) -> Iterator[Table]:
    if len(best := _of_public_files(runs)):
        yield best_table(best)


def new_values_note(runs: pl.DataFrame) -> str:
    """A sentence, or nothing if no value is new."""
    new = _of_public_files(runs)["new"]
    bounds, trees = (new.str.contains(kind).sum() for kind in ("bound", "tree"))
    text = f"New best values, marked in the table best: {bounds} bounds and {trees} trees."
    return text if bounds or trees else ""


def _of_public_files(runs: pl.DataFrame) -> pl.DataFrame:
    return best_of(runs.with_columns(by="model")).drop_nulls("known_tree")
