"""The time to plan the paper's grid, and to report ten times as many records."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from pcarb import read_instance
from pcarb.records.loading import load_records
from pcarb.records.parquet import SCHEMA
from pcarb.records.record import MOST_TRACE_POINTS
from pcarb.study.collecting.collect import collect
from pcarb.study.config.new_study import create_study

RECORDS = Path(__file__).with_name("paper-short.parquet")
PAPER_RUNS = 1308
LABELS = (
    *("experiment", "group", "instance", "problem", "model", "base_model", "relaxation"),
    *("time_limit", "memory_limit", "seed"),
)


def seconds_for(*arguments: str, **process: Any) -> float:
    started = time.monotonic()
    subprocess.run([sys.executable, "-m", *arguments], check=True, capture_output=True, **process)
    return time.monotonic() - started


def with_longest_traces(records: pl.DataFrame) -> pl.DataFrame:
    """Made up: each run nears its own tree and bound in as many steps as a trace can have."""
    points = [
        pl.struct(
            seconds=pl.col("solve_seconds") * share**2,
            objective=pl.col("objective") * (2 - share),
            bound=pl.col("bound") * share,
        )
        for share in np.linspace(0.1, 1, MOST_TRACE_POINTS).tolist()
    ]
    return records.with_columns(trace=pl.concat_list(points))


def main(study: Path) -> None:
    create_study(study)
    planning = seconds_for("snakemake", "-n", "--config", "experiment=paper", cwd=study)
    print(f"dry run of the paper experiment: {planning:.1f} s", flush=True)

    real = load_records(RECORDS)
    count = 10 * PAPER_RUNS // len(real) + 1
    copies = (real.with_columns(pl.col("instance") + f"-{copy}") for copy in range(count))
    records = with_longest_traces(pl.concat(copies).head(10 * PAPER_RUNS))
    files = [str(study / f"{index}.parquet") for index in range(len(records))]
    for file, record in zip(files, records.select(SCHEMA.names).iter_slices(1), strict=True):
        record.write_parquet(file)
    started = time.monotonic()
    rows = records.select(*LABELS, record=pl.Series(files)).to_dicts()
    collect(rows, study / "new.parquet", read_instance)
    print(f"collecting {len(records):,} records: {time.monotonic() - started:.1f} s", flush=True)

    seconds = seconds_for("pcarb", "report", "new.parquet", cwd=study)
    print(f"their reports: {seconds:.1f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
