"""Which runs have a certificate, and what it proves."""

from collections.abc import Iterator

import polars as pl

from pcarb.reports.markup.table import Column, Table, build_table
from pcarb.reports.runs import RAN, percent_below
from pcarb.reports.tables.costs import bound_column


def certificate_tables(runs: pl.DataFrame) -> Iterator[Table]:
    if not runs["certificate"].count():
        return
    proved, tree = pl.col("certificate_bound"), pl.col("best_tree")
    columns = [
        *(
            Column(title, pl.col(name))
            for title, name in (("Problem", "problem"), ("Name", "instance"), ("Model", "model"))
        ),
        Column("Seed", pl.col("seed"), printed=runs["seed"].n_unique() > 1),
        Column("Tree", pl.col("objective")),
        bound_column("Bound", pl.col("bound"), tree),
        Column("Certificate", pl.col("certificate").fill_null("none")),
        bound_column("Certified bound", proved, tree),
        Column("Certified gap (%)", percent_below(proved, tree), digits=2),
        Column("Time (s)", pl.col("certificate_seconds"), digits=2),
    ]
    caption = (
        "What each integer run's certificate proves. All have passed the exact checker, and lie "
        "beside their records in results/runs. The gap is to the best tree of any run."
    )
    yield build_table("certificates", caption, runs.filter(RAN, relaxation="ip"), columns, keys=3)
