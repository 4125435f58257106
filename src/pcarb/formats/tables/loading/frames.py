"""pandas and polars frames, Arrow tables and Parquet files as sheets."""

import io
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pcarb.formats.tables.sheet import Sheet, require_cells
from pcarb.formats.text import TOO_BIG
from pcarb.problem.errors import InputError
from pcarb.problem.limits import MAX_FILE_BYTES


def frame_sheet(frame: Any) -> Sheet:
    """The columns' names are the header, unless they are only those that a library makes up."""
    if hasattr(frame, "collect"):
        frame = frame.collect()
    if hasattr(frame, "iloc"):
        titles, columns = _pandas_columns(frame)
    elif hasattr(frame, "column_names"):
        titles, columns = frame.column_names, [column.to_pylist() for column in frame.columns]
    else:
        titles, columns = frame.columns, [column.to_list() for column in frame.get_columns()]
    return replace(_sheet(titles, columns), keeps_types=True)


def parse_parquet(data: bytes) -> Sheet:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        about = pq.read_metadata(io.BytesIO(data))
        groups = [about.row_group(group) for group in range(about.num_row_groups)]
        chunks = [group.column(k) for group in groups for k in range(group.num_columns)]
        require_cells(sum(chunk.num_values for chunk in chunks))
        if sum(chunk.total_uncompressed_size for chunk in chunks) > MAX_FILE_BYTES:
            raise InputError(TOO_BIG)
        # As dictionaries, a long text that many rows repeat is unpacked only once.
        file = pq.ParquetFile(io.BytesIO(data), read_dictionary=range(about.num_columns))
        flat = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
        table = file.read(flat, use_threads=False)
        index = (table.schema.pandas_metadata or {}).get("index_columns", [])
        named = sorted(
            zip(table.column_names, table.columns, strict=True), key=lambda c: c[0] not in index
        )
        columns = [_arrow_values(column) for _, column in named]
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(f"this is not a whole Parquet file ({error})") from None
    return _sheet(["" if name.startswith("__index_level") else name for name, _ in named], columns)


def _arrow_values(column: Any) -> list[Any]:
    values: list[Any] = []
    for chunk in column.chunks:
        if hasattr(chunk, "dictionary"):
            words = chunk.dictionary.to_pylist()
            values += [None if at is None else words[at] for at in chunk.indices.to_pylist()]
        else:
            values += chunk.to_pylist()
    return values


def _pandas_columns(frame: Any) -> tuple[list[Any], list[list[Any]]]:
    def values(series: Any) -> list[Any]:
        pairs = zip(series.tolist(), series.isna().tolist(), strict=True)
        return [None if absent else value for value, absent in pairs]

    titles, index = frame.columns.tolist(), frame.index
    columns = [values(frame.iloc[:, k]) for k in range(len(titles))]
    numbered = titles == index.tolist() == list(range(len(titles)))
    if index.nlevels == 1 and set(index.tolist()) & set(titles) and not _made_up(titles):
        return ["", *titles], [values(index), *columns]
    if any(name is not None for name in index.names) and not numbered:
        levels = [values(index.get_level_values(level)) for level in range(index.nlevels)]
        return [*index.names, *titles], levels + columns
    if _made_up(titles) and not numbered and len(titles) > 3 and set(index) == set(titles):
        return ["", *titles], [values(index), *columns]
    return titles, columns


def _made_up(titles: Sequence[Any]) -> bool:
    return all(str(title) in (str(k), f"column_{k}") for k, title in enumerate(titles))


def _sheet(titles: Sequence[Any], columns: Sequence[Sequence[Any]]) -> Sheet:
    rows = enumerate(zip(*columns, strict=True), start=1)
    return Sheet.of(rows if _made_up(titles) else [(0, titles), *rows])
