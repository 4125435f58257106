"""What a study's other records show of an experiment's instances."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import polars as pl

from pcarb.problem.checker import check
from pcarb.problem.errors import CheckError, InputError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import PCMCA, PCMCA_WT, Solution
from pcarb.records.loading import readable_runs
from pcarb.reports.tables.consistency import contradicts
from pcarb.study.jobs.job import RUNS

_CONTENT = ["checksum", "convention", "cost_seed"]
_KEYS = ["instance", "problem"]
_BOUND = pl.when(status="infeasible").then(float("inf")).otherwise("bound")


def with_other_runs(records: pl.DataFrame, read: Callable[[str], Instance]) -> pl.DataFrame:
    """Add the best tree and bound of the same content, under any name, model or settings."""
    used = set(records["record"])
    files = [file for file in sorted(Path(RUNS).glob("*/*/*.parquet")) if str(file) not in used]
    others = readable_runs(files).select(
        *_CONTENT, "objective", "parent", "entry_time", "file", bound=_BOUND, solved="problem"
    )
    own = records.with_columns(highest=_BOUND.max().over(_KEYS))
    own = own.select(*_KEYS, *_CONTENT, "highest").unique()
    matched = own.join(others, _CONTENT).sort("file")
    # A tree with waits is a PCMCA tree that costs no more, so each problem bounds the other.
    trees = matched.filter((pl.col("problem") == PCMCA) | (pl.col("solved") == PCMCA_WT))
    bounds = matched.filter((pl.col("problem") == PCMCA_WT) | (pl.col("solved") == PCMCA))
    for name, found, value, highest in (
        ("stored_tree", _without_other_networks(trees, read), "objective", False),
        ("stored_bound", bounds, "bound", True),
    ):
        ranked = found.drop_nulls(value).sort(value, descending=highest, maintain_order=True)
        best = ranked.select(*_KEYS, **{name: value, f"{name}_by": "file"})
        best = best.unique(_KEYS, keep="first")
        records = records.join(best, _KEYS, "left", maintain_order="left")
    return records


def _without_other_networks(trees: pl.DataFrame, read: Callable[[str], Instance]) -> pl.DataFrame:
    """Older code may have read another network from the same file, so its tree is checked."""
    foreign = []
    for run in trees.filter(contradicts(pl.col("highest"), pl.col("objective"))).to_dicts():
        tree = Solution(run["parent"], run["objective"], run["entry_time"])
        with suppress(InputError):  # the file is gone, and the record has the last word
            try:
                check(read(run["instance"]), tree)
            except CheckError:
                foreign.append(run["file"])
    return trees.filter(~pl.col("file").is_in(foreign))
