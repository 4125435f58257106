"""Our values beside the paper's."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from pcarb.bundled_files import INSTANCES
from pcarb.formats.public_instances.catalog import catalog
from pcarb.problem.solution import PCMCA, PCMCA_WT
from pcarb.reports.markup.table import Column, Table, build_table
from pcarb.reports.runs import limit_text, unequal_runs_note
from pcarb.reports.tables.costs import bound_column

_MISNAMED = {"rbg109": "rbg109a"}


def published_bounds() -> pl.DataFrame:
    """The paper's best `lower` and `upper` by `problem` and the `checksum` of the public file."""
    optima = pl.read_csv(INSTANCES / "published" / "pcmca.csv", glob=False).select(
        "instance", problem=pl.lit(PCMCA), lower="optimum", upper="optimum"
    )
    waiting = (
        pl.read_csv(INSTANCES / "published" / "wt_integer.csv", glob=False)
        .group_by("instance")
        .agg(problem=pl.lit(PCMCA_WT), lower=pl.max("lower"), upper=pl.min("upper"))
    )
    checksums = {entry.name: entry.checksum for entry in catalog()}
    return pl.concat([optima, waiting], how="vertical_relaxed").select(
        "problem",
        pl.col("lower", "upper").cast(pl.Float64),
        checksum=pl.col("instance").replace(_MISNAMED).replace_strict(checksums),
    )


def published_tables(runs: pl.DataFrame) -> Iterator[Table]:
    frame = (
        runs.unique(["problem", "instance"], keep="first", maintain_order=True)
        .join(published_bounds(), on=["problem", "checksum"], maintain_order="left")
        .sort("problem", maintain_order=True)
    )
    if not len(frame):
        return

    def verdict(advantage: pl.Expr) -> pl.Expr:
        compared = (
            advantage.round(4)
            .sign()
            .replace_strict(
                {1: "better", 0: "equal", -1: "worse"}, default="none", return_dtype=pl.String
            )
        )
        return pl.when("comparable").then(compared).otherwise(pl.lit("not comparable"))

    kind = (
        pl.when("comparable")
        .then(pl.lit("the paper's"))
        .when(convention="as-written")
        .then(pl.lit("as written"))
        .otherwise(pl.lit("reconstructed"))
    )
    caption = (
        "The best bound and tree of all our runs, beside the best of Chou, Dell'Amico, Jamal and "
        "Montemanni (arXiv:2208.02327). Each of their new models had an hour of CPLEX, and each of "
        f"our runs had {limit_text(runs)}. A reconstructed instance has other root costs than the "
        f"paper's copy, so its values are not comparable.{unequal_runs_note(runs)}"
    )
    columns = [
        Column("Problem", pl.col("problem")),
        Column("Name", pl.col("instance")),
        Column("Instance", kind),
        Column("bound", pl.col("lower"), "Published"),
        Column("tree", pl.col("upper"), "Published"),
        bound_column("bound", pl.col("best_bound"), pl.col("best_tree"), "Our"),
        Column("tree", pl.col("best_tree"), "Our"),
        Column("Our bound is", verdict(pl.col("best_bound") - pl.col("lower"))),
        Column("Our tree is", verdict(pl.col("upper") - pl.col("best_tree"))),
    ]
    limits = {"Published": "Published (1 h)", "Our": f"Our ({limit_text(runs)})"}
    columns = [replace(own, printed_group=limits.get(own.group, "")) for own in columns]
    yield build_table("published", caption, frame, columns, keys=2)
