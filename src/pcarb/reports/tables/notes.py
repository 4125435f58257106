"""The runs that a reader should know more about."""

from collections.abc import Iterator

import polars as pl

from pcarb.reports.markup.table import Column, Table, build_table
from pcarb.reports.statistics.seeds import most_seeds


def notes_tables(runs: pl.DataFrame) -> Iterator[Table]:
    explained = pl.col("message").is_not_null() & (pl.col("status") != "infeasible")
    noted = runs.filter(explained | pl.col("older_code"))
    bare = runs.filter(precedence_density=0).unique("instance", keep="first", maintain_order=True)
    about_bare = bare.select(
        "instance", message=pl.lit("the network has no precedences"), older_code=False
    )
    noted = pl.concat([about_bare, noted], how="diagonal")
    if not len(noted):
        return
    made_by = pl.when("older_code").then(pl.format("older code (pcarb {})", "pcarb_version"))
    columns = [
        Column("Name", pl.col("instance")),
        Column("Problem", pl.col("problem")),
        Column("Model", pl.col("model")),
        Column("Level", pl.col("relaxation")),
        Column("Seed", pl.col("seed"), printed=most_seeds(runs) > 1),
        Column("Status", pl.col("status")),
        Column("Cause", pl.col("message")),
        Column("Made by", made_by, printed=noted["older_code"].any()),
    ]
    caption = "Networks without precedences, runs that ended for a stated cause, and older runs."
    yield build_table("notes", caption, noted, columns, keys=5)
