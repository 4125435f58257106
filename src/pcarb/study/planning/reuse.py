"""For a job that has no record of its own: another that serves as well, or why none does."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pcarb.study.jobs.job import RUNS, Job
from pcarb.study.planning.digests import digest_of
from pcarb.study.planning.grid import GridCell

Stored = Mapping[str, Any]

# From the nearest miss to the farthest.
_SOLVER, _PCARB, _MODEL, _SETTINGS, _INSTANCE, _NEW = _REASONS = (
    "the solver's version",
    "pcarb's code",
    "the model's code",
    "settings",
    "instance",
    "new",
)
_OLDER = _SOLVER, _PCARB, _MODEL
_STOPPED = ("time_limit", "memory_limit", "too_large")


class ReusedRecord(NamedTuple):
    """A stored record that serves for a job, perhaps one that `older` code made.

    `seconds` tells the record from one that later replaces it under its name.
    """

    older: bool
    record: str
    seconds: float


def look_up(cells: Sequence[GridCell], keep_older: bool) -> dict[str, ReusedRecord | str]:
    """By the name of each job, the record to reuse or the reason that it has none."""
    stored = _read({cell.job.folder for cell in cells})
    found: dict[str, ReusedRecord | str] = {}
    for cell in cells:
        job = cell.job
        runs = stored[job.instance, job.model, job.settings.relaxation]
        differences = [_difference(cell, run) for run in runs]
        allowed = (None, *_OLDER) if keep_older else (None,)
        serving = [
            (
                allowed.index(difference),
                ReusedRecord(bool(difference), run["file"], run["solve_seconds"]),
            )
            for run, difference in zip(runs, differences, strict=True)
            if difference in allowed
        ]
        reasons = filter(None, differences)
        found[job.name] = (
            min(serving)[1] if serving else min(reasons, key=_REASONS.index, default=_NEW)
        )
    return found


def describe(runs: int, found: Sequence[ReusedRecord | str], partial: bool) -> str:
    reasons = Counter(reason for reason in found if isinstance(reason, str))
    older = Counter(reused.older for reused in found if isinstance(reused, ReusedRecord))
    kinds = {
        "finished under other limits or readers": older[False],
        "made by older code": older[True],
    }
    text = f"pcarb: {runs} runs: {runs - reasons.total()} reused{_listed(kinds)}, "
    text += f"{reasons.total()} {'not done' if partial else 'to solve'}"
    text += _listed({reason: reasons[reason] for reason in reversed(_REASONS)})
    if any(reasons[reason] for reason in _OLDER):
        text += "\npcarb: --config keep_older_runs=true would use the runs that other code made"
    return text


def _listed(counts: Mapping[str, int]) -> str:
    parts = [f"{name}: {count}" for name, count in counts.items() if count]
    return f" ({', '.join(parts)})" if parts else ""


def _read(folders: set[str]) -> dict[tuple[str, str, str], list[Stored]]:
    stored = defaultdict(list)
    files = [file for folder in sorted(folders) for file in Path(RUNS, folder).glob("*.parquet")]
    for run in _rows(files):
        stored[run["instance"], run["model"], run["relaxation"]].append(run)
    return stored


def _rows(files: Sequence[Path]) -> list[Stored]:
    if not files:
        return []
    from pcarb.records.loading import readable_runs  # slow to load, and a new study has no records

    return list(
        readable_runs(files)
        .drop("parent", "entry_time")
        .with_columns(_least_open_gap())
        .drop("trace")
        .to_dicts()
    )


def _least_open_gap() -> Any:
    """The smallest gap that a run had before any proof."""
    import polars as pl

    tree, bound = (pl.element().struct.field(name) for name in ("objective", "bound"))
    gaps = pl.col("trace").list.eval(((tree - bound) / tree).filter(bound < tree))
    return gaps.list.min().alias("least_open_gap")


def _difference(cell: GridCell, run: Stored) -> str | None:
    job, settings = cell.job, cell.job.settings
    if not _same_instance(job, run):
        return _INSTANCE
    same_model = run["model_code"] == job.code.model
    if (
        run["seed"] != settings.seed
        or (run["threads"] or 1) != settings.threads
        or (job.certifies and run["certificate_seconds"] is None)
        or run["start"] != settings.start_text
        or run["plain_scip"] not in (None, settings.plain_scip)
        or json.loads(run["scip_parameters"]) != settings.scip_parameters
        or not _same_options(cell, json.loads(run["options"]))
        or not _stops_alike(run, settings.gap)
        or not _fits(run, settings.time_limit, settings.memory_limit)
    ):
        return _SETTINGS
    # Release 1.0 did not record its code.
    if run["problem"] != cell.problem or (run["model_code"] and not same_model):
        return _MODEL if run["problem"] == cell.problem else _NEW
    if run["pcarb_code"] != job.code.pcarb:
        return _PCARB
    return None if run["solver_version"] == job.code.solver else _SOLVER


def _same_instance(job: Job, run: Stored) -> bool:
    """As it is read. The file's bytes decide where it is not at hand, or the record cannot tell."""
    read_as = (job.checksum, job.convention, job.cost_seed)
    is_same_file = (run["checksum"], run["convention"], run["cost_seed"]) == read_as
    if not run["instance_digest"] or (is_same_file and run["reader_code"] == job.code.readers):
        return is_same_file
    digest = digest_of(job)
    return is_same_file if digest is None else bool(digest == run["instance_digest"])


def _same_options(cell: GridCell, stored: Stored) -> bool:
    """An option that older code did not have counts as being at its default."""
    defaults, chosen = (
        json.loads(json.dumps(dict(options), default=repr))
        for options in (cell.default_options, cell.job.settings.options)
    )
    return all(
        stored.get(key, defaults[key]) == value for key, value in (defaults | chosen).items()
    )


def _stops_alike(run: Stored, gap: float | None) -> bool:
    """Whether the run would have gone the same way under this limit on its gap."""
    if run["gap_limit"] == gap:
        return True
    return run["status"] != "gap_limit" and (run["least_open_gap"] or 1) > (gap or 0)


def _fits(run: Stored, time_limit: float | None, memory_limit: float | None) -> bool:
    if (run["time_limit"], run["memory_limit"]) == (time_limit, memory_limit):
        return True
    # A heuristic that came near its limit may have ended because of it.
    share = 0.5 if run["status"] in ("feasible", "no_tree") else 1
    shortest = min(limit or float("inf") for limit in (run["time_limit"], time_limit))
    return (
        run["status"] not in _STOPPED
        and run["solve_seconds"] <= share * shortest
        and run["peak_memory_mb"] <= (memory_limit or float("inf"))
    )
