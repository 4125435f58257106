"""Records from Parquet files, as one frame."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import polars as pl

from pcarb.formats.text import PathLike, errors_naming
from pcarb.problem.errors import InputError
from pcarb.records.parquet import NOT_IN_VERSION_1, SCHEMA
from pcarb.records.record import RECORD_VERSION

_EMPTY = pl.DataFrame(SCHEMA.empty_table())
_UNREADABLE = pl.exceptions.PolarsError, pl.exceptions.PanicException


def load_records(path: PathLike = "results") -> pl.DataFrame:
    """Load a Parquet file of records, or a folder.

    An experiment's folder, such as results/demo, gives that experiment's runs. The study's folder,
    or its results/, gives every run that it has ever finished, outdated ones too.
    """
    path = Path(path)
    if not path.is_dir():
        return _read_one(path)
    if (path / "records.parquet").is_file():
        return _read_one(path / "records.parquet")
    runs = next(
        folder for folder in (path / "results/runs", path / "runs", path) if folder.is_dir()
    )
    files = sorted(runs.rglob("*.parquet"))
    if not files:
        raise InputError(f"{path}: there are no records in it")
    return read_runs(files)


def read_runs(files: Sequence[Path]) -> pl.DataFrame:
    """Files of one record each, in their order."""
    if not files:
        return _EMPTY
    try:
        frame = pl.scan_parquet(
            list(files), glob=False, schema=_EMPTY.schema, missing_columns="insert"
        ).collect()
        if frame["status"].null_count() == 0 and (frame["record_version"] <= RECORD_VERSION).all():
            return frame
    except (*_UNREADABLE, OSError):
        pass
    # One by one, to name the file at fault.
    return pl.concat([_read_one(file) for file in files], how="diagonal_relaxed")


def readable_runs(files: Sequence[Path]) -> pl.DataFrame:
    """With the column `file`. Files that hold anything but one record are passed over."""
    with suppress(InputError):
        if len(runs := read_runs(files)) == len(files):
            return runs.with_columns(file=pl.Series(list(map(str, files)), dtype=pl.String))
    half = len(files) // 2
    parts = [files[:half], files[half:]] if half else [[]]
    return pl.concat(map(readable_runs, parts), how="diagonal_relaxed")


def _read_one(file: Path) -> pl.DataFrame:
    with errors_naming(file), file.open("rb") as stream:
        try:
            frame = pl.read_parquet(stream)
        except (*_UNREADABLE, OSError):
            raise InputError("this is not a whole Parquet file") from None
        _require_readable(frame)
    absent = (name for name in NOT_IN_VERSION_1 if name not in frame.columns)
    return frame.with_columns(pl.lit(None, _EMPTY.schema[name]).alias(name) for name in absent)


def _require_readable(frame: pl.DataFrame) -> None:
    if "record_version" in frame.columns and (frame["record_version"] > RECORD_VERSION).any():
        raise InputError(
            f"record version {frame['record_version'].max()!s} is newer than this pcarb reads "
            f"({RECORD_VERSION}); upgrade it"
        )
    for name in SCHEMA.names:
        if name not in frame.columns and name not in NOT_IN_VERSION_1:
            raise InputError(f"these are not pcarb's records: there is no column {name!r}")
