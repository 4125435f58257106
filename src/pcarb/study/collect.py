"""Join an experiment's records into one file, under its labels and with its holes marked."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from pcarb.formats.text import replacing
from pcarb.records.loading import read_runs
from pcarb.records.record import RECORD_VERSION


def collect(rows: Sequence[Mapping[str, Any]], output: Path, stamp: Path) -> str:
    """`stamp` names the plan that `output` was made for. Returns a line for the log."""
    for outdated in stamp.parent.glob("*"):
        outdated.unlink()
    planned = pl.DataFrame(rows, schema=dict.fromkeys(rows[0], pl.String))
    files = planned["record"].drop_nulls().unique()
    runs = read_runs([Path(file) for file in files]).with_columns(files)
    runs = runs.drop("instance", "problem", "model", "relaxation")
    records = planned.join(runs, on="record", how="left", maintain_order="left").with_columns(
        pl.col("status").fill_null("missing"), pl.col("record_version").fill_null(RECORD_VERSION)
    )
    with replacing(output) as scratch:
        records.drop("record").write_parquet(scratch, compression_level=12)
    stamp.touch()
    return f"{planned['record'].count()} of {len(rows)} runs are done\n"
