"""Set a study's runs against those in an archive."""

import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import polars as pl

from pcarb.formats.text import TOO_BIG, errors_naming
from pcarb.problem.errors import InputError
from pcarb.problem.limits import MAX_FILE_BYTES
from pcarb.records.loading import load_records
from pcarb.reports.markup.table import Column, Table, build_table
from pcarb.reports.runs import FINISHED, RAN
from pcarb.reports.statistics.estimates import SHIFT_SECONDS
from pcarb.reports.tables.consistency import contradicts

_RUN = ["experiment", "problem", "model", "relaxation", "instance", "seed"]
_FILE = ["checksum", "convention", "cost_seed"]
_SAME_VALUE = 1e-6
_VERDICTS = (
    "Same optimum",
    "Same bound",
    "Consistent",
    "Contradict",
    "Other instance",
    "Not rerun",
)


def archived_runs(archive: Path) -> pl.DataFrame:
    with errors_naming(archive), tempfile.TemporaryDirectory() as folder:
        try:
            with zipfile.ZipFile(archive) as packed:
                members = [
                    own
                    for own in packed.infolist()
                    if PurePosixPath(own.filename).match("results/*/records.parquet")
                ]
                if sum(own.file_size for own in members) > MAX_FILE_BYTES:
                    raise InputError(TOO_BIG)
                return _joined([Path(packed.extract(own, folder)) for own in members])
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise InputError(f"this is no whole archive ({error})") from None


def local_runs(study: Path) -> pl.DataFrame:
    with errors_naming(study):
        return _joined(sorted(study.glob("results/*/records.parquet")))


def compare(archived: pl.DataFrame, rerun: pl.DataFrame) -> tuple[Table, list[str]]:
    """A row for each model and level, and a sentence for each contradiction."""
    pairs = archived.join(rerun, _RUN, "left", suffix="_now", maintain_order="left")

    def same(name: str) -> pl.Expr:
        old, new = pl.col(name), pl.col(f"{name}_now")
        return (old == new) | (((old - new).abs() <= _SAME_VALUE * old.abs()) & old.is_finite())

    is_same_file = pl.all_horizontal(pl.col(key).eq_missing(pl.col(f"{key}_now")) for key in _FILE)
    is_same = (pl.col("instance_digest") == pl.col("instance_digest_now")).fill_null(is_same_file)
    finished = pl.col("finished") & pl.col("finished_now")
    broken = contradicts(pl.col("bound"), pl.col("best_tree_now")) | contradicts(
        pl.col("bound_now"), pl.col("best_tree")
    )
    optimum, bound, consistent, contradict, other, missing = map(pl.lit, _VERDICTS)
    pairs = pairs.with_columns(
        verdict=pl.when(pl.col("finished_now").is_null())
        .then(missing)
        .when(~is_same)
        .then(other)
        .when(broken)
        .then(contradict)
        .when(finished & same("bound"), relaxation="ip")
        .then(optimum)
        .when(same("bound"))
        .then(bound)
        .otherwise(consistent),
        both_finished=finished & is_same,
    )
    return _table(pairs), list(_contradictions(pairs.filter(verdict="Contradict")))


def _joined(files: list[Path]) -> pl.DataFrame:
    """The runs that were made. A proof that there is no tree is the highest bound."""
    if not files:
        raise InputError("it has no results/EXPERIMENT/records.parquet")
    runs = pl.concat([load_records(file).filter(RAN) for file in files], how="diagonal_relaxed")
    return runs.select(
        *_RUN,
        *_FILE,
        "instance_digest",
        "solve_seconds",
        finished=FINISHED,
        bound=pl.when(status="infeasible").then(float("inf")).otherwise("bound"),
        best_tree=pl.min("objective").over("problem", "instance", *_FILE),
    )


def _table(pairs: pl.DataFrame) -> Table:
    def geometric_mean(name: str) -> pl.Expr:
        return (
            pl.col(name).filter("both_finished") + SHIFT_SECONDS
        ).log().mean().exp() - SHIFT_SECONDS

    counts = {verdict: (pl.col("verdict") == verdict).sum() for verdict in _VERDICTS}
    ratio = geometric_mean("solve_seconds_now") / geometric_mean("solve_seconds")
    frame = pairs.group_by(_RUN[:4], maintain_order=True).agg(**counts, ratio=ratio)
    keys = zip(("Experiment", "Problem", "Model", "Level"), _RUN, strict=False)
    columns = [
        *(Column(title, pl.col(name)) for title, name in keys),
        *(
            Column(own, pl.col(own))
            for own in _VERDICTS
            if own in _VERDICTS[:4] or frame[own].sum()
        ),
        Column("Time / archive's", pl.col("ratio"), digits=2),
    ]
    caption = (
        "Consistent runs differ, as under a time limit, but no bound of one lies above a tree of "
        "the other study. Times are geometric means over the runs that both finished."
    )
    return build_table("rerun", caption, frame, columns, keys=4)


def _contradictions(pairs: pl.DataFrame) -> Iterator[str]:
    for run in pairs.to_dicts():
        is_old = (run["bound"] or 0) > (
            float("inf") if run["best_tree_now"] is None else run["best_tree_now"]
        )
        who, other = ("the archive", "the rerun")[:: 1 if is_old else -1]
        bound, tree = (
            (run["bound"], run["best_tree_now"]) if is_old else (run["bound_now"], run["best_tree"])
        )
        yield (
            f"{run['instance']} ({run['problem']}): {run['model']} {run['relaxation']} proves "
            f"{bound:.12g} in {who}, but {other} has a tree of {tree:.12g}"
        )
