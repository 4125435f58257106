"""What each separator has cost and gained."""

import json
from collections.abc import Iterator

import polars as pl

from pcarb.reports.markup.table import Column, Table, build_table

_KEYS = ["problem", "model", "relaxation"]
_SUMMED = {"calls": ("Calls", 1), "cuts": ("Cuts", 1), "seconds": ("Time (s)", 3)}


def separator_tables(runs: pl.DataFrame) -> Iterator[Table]:
    runs, rows = runs.drop_nulls("scip_statistics"), []
    for *keys, tree, text in runs.select(*_KEYS, "best_tree", "scip_statistics").rows():
        first, separators = (json.loads(text)[key] for key in ("first_lp_bound", "separators"))
        gap = tree - first if tree is not None and first is not None else 0
        closes = 100 / gap if gap > 1e-9 * (tree or 0) else None
        for own in separators:
            figures = {name: float(own[name]) for name in _SUMMED}
            share = None if closes is None else closes * own["root_gain"]
            rows.append(
                dict(zip(_KEYS, keys, strict=True), name=own["name"], **figures, closed=share)
            )
        # So that the runs with a gap can be counted.
        rows.append(dict(zip(_KEYS, keys, strict=True), name=None, closed=closes))
    if not any(row["name"] for row in rows):
        return
    frame = pl.DataFrame(rows, infer_schema_length=None, schema_overrides={"closed": pl.Float64})
    counts = (
        frame.filter(pl.col("name").is_null())
        .group_by(_KEYS)
        .agg(runs=pl.len(), open=pl.count("closed"))
    )
    sums = frame.drop_nulls("name").group_by(*_KEYS, "name", maintain_order=True).sum()
    table = sums.join(counts, _KEYS, maintain_order="left")
    table = table.sort(pl.int_range(pl.len()).min().over(_KEYS), maintain_order=True)
    titles = zip(("Problem", "Model", "Level", "Separator"), (*_KEYS, "name"), strict=True)
    closed = pl.when(pl.col("open") > 0).then(pl.col("closed") / pl.col("open"))
    columns = [
        *(Column(title, pl.col(name)) for title, name in titles),
        Column("Runs", pl.col("runs")),
        *(
            Column(title, pl.col(name) / pl.col("runs"), digits=digits)
            for name, (title, digits) in _SUMMED.items()
        ),
        Column("Gap closed (%)", closed, digits=1),
    ]
    caption = (
        "Each separator's calls, cuts and time in a run, on average. 'Gap closed' is what it added "
        "to the bound at the root, as a share of the distance from the first LP to the best tree "
        "of any run, averaged over the runs that have such a distance."
    )
    yield build_table("separators", caption, table, columns, keys=4)
