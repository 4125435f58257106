"""Records that a full disk or a failed node has cut short."""

import os
from collections.abc import Iterable
from pathlib import Path

from pcarb.problem.errors import warn

_MARK = b"PAR1"


def set_aside_truncated(records: Iterable[Path]) -> None:
    for record in records:
        with record.open("rb") as stream:
            start, size = stream.read(len(_MARK)), stream.seek(0, os.SEEK_END)
            stream.seek(max(size - len(_MARK), len(_MARK)))
            whole = start == stream.read() == _MARK
        if not whole:
            set_aside(record)


def set_aside(record: Path) -> None:
    kept = record.replace(record.with_suffix(".damaged"))
    warn(f"{record} is damaged, so it is set aside as {kept.name}, and its run counts as not done")
