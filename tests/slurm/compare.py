"""The cluster's records against the local ones, and what Slurm was asked for."""

import sys
from pathlib import Path

from polars.testing import assert_frame_equal

import pcarb

work = Path(sys.argv[1])
cluster, local = (
    pcarb.load_records(work / place / "results/demo") for place in ("cluster", "local")
)
columns = ["instance", "model", "relaxation", "status", "objective", "bound"]
assert_frame_equal(cluster.select(columns), local.select(columns))
assert set(cluster.filter(relaxation="ip")["status"]) <= {"optimal", "infeasible"}
jobs = (work / "jobs").read_text().splitlines()
assert jobs == ["COMPLETED 1 4600M 6:00"] * len(cluster), set(jobs)
print(f"{len(cluster)} Slurm jobs of one CPU gave the same results as locally")
