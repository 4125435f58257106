"""Which instances derive from one base, and so are no independent evidence."""

import polars as pl

FAMILIES_NOTE = (
    "Instances that derive from one base count once in that test, by their majority, and "
    "'Families' then has the count for and against. "
)
# The generators whose instances of one seed extend each other, whatever their sizes.
_NESTED = ["sat", "steiner"]


def with_families(runs: pl.DataFrame) -> pl.DataFrame:
    """Add `instance_family`.

    A family is what a generator makes of one seed and size, or TSPLIB's files with one cost matrix,
    such as ft53.1 to ft53.4. Any other instance is a family by itself.
    """
    name, size, suite = pl.col("instance"), pl.col("size"), pl.col("suite")
    # Pooling numbers the readings of one file under different cost seeds, after a space.
    stem = pl.when(suite == "tsplib").then(name.str.replace(r"\..*", "")).otherwise(name)
    public = pl.when(suite.is_not_null()).then(stem.str.replace(" .*", ""))
    families = [pl.format("public {} {}", public, size)]
    if {"generator_seed", "group"} <= set(runs.columns):
        own_size = pl.when(pl.col("group").is_in(_NESTED)).then(0).otherwise(size)
        families.append(pl.format("generated {} {} {}", "group", own_size, "generator_seed"))
    family = pl.coalesce(families).max().over("instance")
    return runs.with_columns(instance_family=pl.coalesce(family, "alone " + name))
