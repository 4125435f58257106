"""A table of millions of precedences, read in batches and without an object for each cell."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from pcarb.formats.tables.columns.header import PRECEDENCE_ROLES
from pcarb.formats.tables.contents.precedences import read_pairs
from pcarb.formats.tables.loading.delimited import parse_delimited
from pcarb.problem.errors import InputError, held_warnings
from pcarb.problem.limits import MAX_FILE_BYTES
from pcarb.problem.names import VertexIndex
from pcarb.problem.successor_sets import SuccessorSets

_LEAST_BYTES, _BATCH_BYTES = 2**20, 2**22
# What the general reader takes for a comment or a guard, or reads otherwise than as it stands.
_SPECIAL = re.compile(r"""^[#%'"\s]|\s$|^$|[\r\0]""")


def read_long_table(path: Path, vertices: VertexIndex, size: int) -> SuccessorSets | None:
    """None unless it is long, in UTF-8, and has just a header and then two vertices in each row.

    The general reader then reads it, or names its fault.
    """
    if not _LEAST_BYTES <= path.stat().st_size <= MAX_FILE_BYTES:
        return None
    import pyarrow as pa  # slow to load
    from pyarrow import csv

    try:
        if (layout := _layout(path, vertices)) is None:
            return None
        (delimiter, titles), text = layout, pa.dictionary(pa.int32(), pa.string())
        with path.open("rb") as file:
            lines = sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(_BATCH_BYTES), b""))
        keys, count, known = np.empty(lines, np.int64), 0, dict[str, int]()
        for batch in csv.open_csv(
            pa.OSFile(str(path)),
            csv.ReadOptions(
                use_threads=False, block_size=_BATCH_BYTES, skip_rows=1, column_names=titles
            ),
            csv.ParseOptions(delimiter=delimiter),
            csv.ConvertOptions(column_types=dict.fromkeys(titles, text)),
        ):
            before, after = (_positions(batch[own], vertices, known) for own in PRECEDENCE_ROLES)
            keys[count : (count := count + len(batch))] = size * before + after
    except ValueError:
        return None
    finally:
        pa.default_memory_pool().release_unused()
    sets = SuccessorSets.of_keys(size, keys[:count])
    return None if len(sets.loops) else sets


def _layout(path: Path, vertices: VertexIndex) -> tuple[str, list[str]] | None:
    """The delimiter and the columns' roles, as the general reader finds them in the first rows."""
    with path.open(encoding="utf-8-sig") as file:
        sheet = parse_delimited(file.readline(1000) + file.readline(1000), PRECEDENCE_ROLES)
    if [len(cells) for _, cells in sheet.rows] != [2, 2] or sheet.delimiter in (None, " "):
        return None
    with held_warnings("", given=False) as doubts:
        pairs = read_pairs(sheet, vertices)
    if doubts or len(pairs) != 1:
        return None
    roles, is_turned = list(PRECEDENCE_ROLES), pairs[0][0] != vertices.get(sheet.rows[1][1][0])
    return str(sheet.delimiter), roles[::-1] if is_turned else roles


def _positions(column: Any, vertices: VertexIndex, known: dict[str, int]) -> np.ndarray:
    names = column.dictionary.to_pylist()
    for name in set(names).difference(known):
        if _SPECIAL.search(name):
            raise InputError(name)
        known[name] = vertices.find(name)
    numbers: Any = np.from_dlpack(column.indices)
    return np.array([known[name] for name in names], np.int64)[numbers]
