"""No bound may lie above any tree. An optimum is both, so two that differ break this too."""

import polars as pl

from pcarb.problem.solution import PCMCA, PCMCA_WT
from pcarb.records.record import CONTRADICTION_TOLERANCE
from pcarb.reports.known_values import with_known_values
from pcarb.reports.markup.table import Column, Table, build_table
from pcarb.reports.runs import RAN
from pcarb.reports.tables.costs import bound_column
from pcarb.reports.tables.published import published_bounds


def contradicts(bound: pl.Expr, tree: pl.Expr) -> pl.Expr:
    return bound > tree + pl.when(tree == 0).then(1e-12).otherwise(tree * CONTRADICTION_TOLERANCE)


def wrong_stored_bounds(runs: pl.DataFrame) -> list[str]:
    """Warnings of runs that the experiment does not use, which therefore do not stop it."""
    tree = pl.min_horizontal("best_tree", "stored_tree")
    wrong = runs.filter(contradicts(pl.col("stored_bound"), tree)).with_columns(tree=tree)
    sentence = (
        "A stored run is wrong, but this experiment does not use it: {stored_bound_by} proves "
        "{stored_bound:.12g} on {instance} ({problem}), where a tree costs {tree:.12g}."
    )
    rows = wrong.unique(["instance", "stored_bound_by"], keep="first", maintain_order=True)
    return [sentence.format(**row) for row in rows.to_dicts()]


def check_consistency(runs: pl.DataFrame) -> tuple[Table, list[str]]:
    """The table, and a sentence for each contradiction in it."""
    keys = ["problem", "instance"]
    bound, tree, source = pl.col("proven"), pl.col("objective"), pl.col("source")
    extremes = (
        _evidence(runs)
        .group_by(keys)
        .agg(
            bound=bound.max(),
            bound_by=source.filter(bound == bound.max()).first(),
            tree=tree.min(),
            tree_by=source.filter(tree == tree.min()).first(),
        )
    )
    broken = contradicts(pl.col("bound"), pl.col("tree"))
    frame = (
        runs.group_by(keys, maintain_order=True)
        .agg(done=RAN.sum(), missing=(~RAN).sum())
        .join(extremes, on=keys, how="left", maintain_order="left")
        .with_columns(broken=broken.fill_null(False))
    )
    verdict = pl.when("broken").then(pl.lit("CONTRADICTION")).otherwise(pl.lit("consistent"))
    columns = [
        Column("Problem", pl.col("problem")),
        Column("Name", pl.col("instance")),
        Column("Runs", pl.col("done")),
        Column("Not run", pl.col("missing")),
        bound_column("Highest bound", pl.col("bound"), pl.when(~pl.col("broken")).then("tree")),
        Column("Bound by", pl.col("bound_by")),
        Column("Cheapest tree", pl.col("tree")),
        Column("Tree by", pl.col("tree_by")),
        Column("Verdict", verdict),
    ]
    caption = (
        "All runs against each other, against the trees of the study's other runs, against the "
        "best known values of public files, and the paper's where the instance is comparable. "
        + " ".join(wrong_stored_bounds(runs))
    )
    sentence = (
        "{instance} ({problem}): {bound_by} proves {bound:.12g}, but {tree_by} has {tree:.12g}"
    )
    contradictions = [sentence.format(**row) for row in frame.filter("broken").to_dicts()]
    return build_table("consistency", caption.strip(), frame, columns, keys=2), contradictions


def _evidence(runs: pl.DataFrame) -> pl.DataFrame:
    ours = runs.select(
        "problem",
        "instance",
        "proven",
        "objective",
        source=pl.format("{} {}", "model", "relaxation"),
    )
    paper = (
        runs.filter("comparable")
        .select("instance", "checksum")
        .unique()
        .join(published_bounds(), on="checksum")
        .select(
            "problem", "instance", proven="lower", objective="upper", source=pl.lit("the paper")
        )
    )
    stored = runs.select("problem", "instance", objective="stored_tree", source="stored_tree_by")
    known = with_known_values(runs).select(
        "problem",
        "instance",
        proven="known_bound",
        objective="known_tree",
        source=pl.lit("the best known"),
    )
    both = pl.concat([ours, paper, stored, known.unique()], how="diagonal")
    # A tree with waits is a PCMCA tree that costs no more, so each problem bounds the other.
    bounds = both.filter(problem=PCMCA).drop("objective").with_columns(problem=pl.lit(PCMCA_WT))
    trees = both.filter(problem=PCMCA_WT).drop("proven").with_columns(problem=pl.lit(PCMCA))
    return pl.concat([both, bounds, trees], how="diagonal")
