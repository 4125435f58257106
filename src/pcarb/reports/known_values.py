"""The best values that ship with pcarb, beside the runs on the same instances."""

import polars as pl

from pcarb.formats.public_instances.best_values import best_values
from pcarb.formats.public_instances.catalog import catalog


def with_known_values(runs: pl.DataFrame) -> pl.DataFrame:
    """Add `known_bound` and `known_tree`. The convention changes no comparable instance."""
    entries = {entry.name: entry for entry in catalog()}
    rows = [
        (entries[name].checksum, problem, entries[name].comparable, value.bound, value.tree)
        for (name, problem), value in best_values().items()
    ]
    schema = {"checksum": str, "problem": str, "is_unchanged": bool}
    known = pl.DataFrame(rows, schema | {"known_bound": float, "known_tree": float}, orient="row")
    as_known = (pl.col("convention") == "benchmark") & (pl.col("cost_seed") == 0)
    joined = runs.join(known, ["checksum", "problem"], "left", maintain_order="left")
    values = pl.when(as_known | pl.col("is_unchanged")).then(pl.col("known_bound", "known_tree"))
    return joined.with_columns(values).drop("is_unchanged")
