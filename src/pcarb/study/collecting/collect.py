"""Join an experiment's records into one file, under its labels and with its holes marked."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from pcarb.formats.public_instances.catalog import catalog
from pcarb.formats.text import replacing
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.records.loading import readable_runs
from pcarb.records.record import RECORD_VERSION
from pcarb.reports.options import value_text
from pcarb.study.collecting.other_runs import with_other_runs
from pcarb.study.jobs.damaged_records import set_aside


def collect(
    rows: Sequence[Mapping[str, Any]], output: Path, read: Callable[[str], Instance]
) -> str:
    """`read` gives an instance by its name. Returns a line for the log."""
    types: dict[str, Any] = {"seed": pl.Int64, "older_code": pl.Boolean, "baseline": pl.Boolean}
    types |= {"time_limit": pl.Float64, "memory_limit": pl.Float64, "gap_limit": pl.Float64}
    schema = {name: types.get(name, pl.String) for name in rows[0] if name != "values"}
    planned = pl.DataFrame({name: [row[name] for row in rows] for name in schema}, schema)
    planned = planned.with_columns(_value_columns([row.get("values", {}) for row in rows]))
    files = planned["record"].drop_nulls().unique()
    runs = readable_runs([Path(file) for file in files])
    if damaged := set(files) - set(runs["file"]):
        for file in damaged:
            set_aside(Path(file))
        raise InputError("some records were damaged; the same command now finishes the study")
    runs = runs.rename(
        {"file": "record", "time_limit": "run_time_limit", "memory_limit": "run_memory_limit"}
    ).drop("instance", "problem", "model", "relaxation", "seed", "gap_limit")
    records = planned.join(runs, on="record", how="left", maintain_order="left").with_columns(
        pl.col("status").fill_null("missing"),
        pl.col("record_version").fill_null(RECORD_VERSION),
        *_from_catalog(),
    )
    with replacing(output) as scratch:
        with_other_runs(records, read).drop("record").write_parquet(scratch, compression_level=12)
    return f"{planned['record'].count()} of {len(rows)} runs are done\n"


def _value_columns(rows: Sequence[Mapping[str, Any]]) -> Iterator[pl.Series]:
    """Numbers stay numbers, unless they share a column with something else."""
    for name in {name: None for row in rows for name in row}:
        kinds = {type(row[name]) for row in rows if name in row}
        plain: Any = float if kinds == {int, float} else value_text
        plain = next(iter(kinds)) if kinds in ({int}, {float}, {bool}) else plain
        yield pl.Series(name, [plain(row[name]) if name in row else None for row in rows])


def _from_catalog() -> list[pl.Expr]:
    """A record has what the catalog said when it was made, which may since have been corrected."""
    checksum = pl.col("checksum")
    suites = {entry.checksum: entry.suite for entry in catalog()}
    return [
        checksum.replace_strict(suites, default=None, return_dtype=pl.String).alias("suite"),
        checksum.is_in([e.checksum for e in catalog() if e.comparable]).alias("comparable"),
    ]
