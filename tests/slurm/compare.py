"""The cluster's records against the local ones, and what Slurm was asked for."""

import sys
from pathlib import Path

import polars as pl

import pcarb

RUN = ["instance", "problem", "model", "relaxation"]
RESULT = ["status", "objective", "bound"]


def require_none(rows, fault):
    if len(rows):
        with pl.Config(tbl_rows=-1, tbl_cols=-1, tbl_width_chars=200):
            sys.exit(f"test-slurm: {fault}:\n{rows}")


work = Path(sys.argv[1])
cluster, local = (
    pcarb.load_records(work / place / "results/demo").select(*RUN, *RESULT)
    for place in ("cluster", "local")
)
both = cluster.join(local, on=RUN, suffix="_local")
assert len(both) == len(cluster) == len(local)

# Whether a run just beats its time limit depends on the machine's load, not on Slurm.
finished = both.filter(pl.col("status") != "time_limit", pl.col("status_local") != "time_limit")
differs = pl.any_horizontal(pl.col(name).ne_missing(pl.col(f"{name}_local")) for name in RESULT)
require_none(finished.filter(differs), "these runs differ from the local ones")
proofs = finished.filter(pl.col("status").is_in(["optimal", "infeasible"]), relaxation="ip")
cases = both.select(RUN[:2]).unique()
require_none(cases.join(proofs, on=RUN[:2], how="anti"), "no model settled these in both places")

jobs = (work / "jobs").read_text().splitlines()
assert len(jobs) == len(cluster)
for job in jobs:
    assert all(f in job for f in ("JobState=COMPLETED", "TimeLimit=6 ", "cpu=1,mem=4600M")), job
print(
    f"{len(cluster)} Slurm jobs of one CPU. The {len(finished)} that finished in both places gave "
    f"the same results, and settle all {len(cases)} pairs of an instance and a problem."
)
