"""What a reader must know before believing a report."""

import polars as pl

from pcarb.formats.graph_files.sop import FREE_ROOT
from pcarb.formats.text import printable
from pcarb.reports.runs import mixed_versions
from pcarb.reports.tables.consistency import wrong_stored_bounds

_LISTED = 10


def cautions(runs: pl.DataFrame) -> list[str]:
    """A sentence for each."""
    found = []
    if bare := _names(runs.filter(precedence_density=0)):
        found.append(f"There are no precedences in {bare}.")
    altered = pl.col("suite").is_not_null() & ~pl.col("comparable")
    has_free_root = altered | pl.col("account").str.contains(FREE_ROOT, literal=True)
    if trivial := _names(runs.filter(has_free_root, convention="as-written")):
        found.append(f"These instances are trivial, since, {FREE_ROOT}: {trivial}.")
    if versions := mixed_versions(runs):
        found.append(f"The runs are from {versions}, so their times and gaps may not compare.")
    return [*found, *map(printable, wrong_stored_bounds(runs))]


def _names(runs: pl.DataFrame) -> str:
    names = runs["instance"].unique(maintain_order=True).to_list()
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    return ", ".join(map(printable, names[:_LISTED])) + more
