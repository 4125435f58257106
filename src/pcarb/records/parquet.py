"""The record's Arrow schema, and writing under it."""

import json
from dataclasses import asdict

import pyarrow as pa
import pyarrow.json
import pyarrow.parquet as pq

from pcarb.formats.text import PathLike, replacing
from pcarb.records.record import RECORD_VERSION, Record, TracePoint

_TRACE_POINT = pa.struct([(name, pa.float64()) for name in TracePoint.__annotations__])
SCHEMA = pa.schema(
    [
        ("record_version", pa.int64()),
        ("instance", pa.string()),
        ("problem", pa.string()),
        ("model", pa.string()),
        ("relaxation", pa.string()),
        ("status", pa.string()),
        ("message", pa.string()),
        ("objective", pa.float64()),
        ("bound", pa.float64()),
        ("gap", pa.float64()),
        ("parent", pa.list_(pa.int32())),
        ("entry_time", pa.list_(pa.float64())),
        ("nodes", pa.int64()),
        ("cuts", pa.int64()),
        ("solve_seconds", pa.float64()),
        ("peak_memory_mb", pa.float64()),
        ("size", pa.int64()),
        ("arcs", pa.int64()),
        ("precedence_density", pa.float64()),
        ("suite", pa.string()),
        ("comparable", pa.bool_()),
        ("checksum", pa.string()),
        ("convention", pa.string()),
        ("cost_seed", pa.int64()),
        ("seed", pa.int64()),
        ("time_limit", pa.float64()),
        ("memory_limit", pa.float64()),
        ("options", pa.string()),
        ("scip_parameters", pa.string()),
        ("pcarb_version", pa.string()),
        ("scip_version", pa.string()),
        ("cpu", pa.string()),
        ("model_code", pa.string()),
        ("pcarb_code", pa.string()),
        ("reading", pa.string()),
        ("start", pa.string()),
        ("trace", pa.list_(_TRACE_POINT)),
        ("gap_limit", pa.float64()),
        ("account", pa.string()),
        ("threads", pa.int64()),
        ("what_if", pa.string()),
        ("plain_scip", pa.bool_()),
        ("symmetric", pa.bool_()),
        ("statistics", pa.string()),
        ("scip_statistics", pa.string()),
        ("certificate", pa.string()),
        ("certificate_bound", pa.float64()),
        ("certificate_seconds", pa.float64()),
        ("date", pa.string()),
        ("host", pa.string()),
        ("cpu_seconds", pa.float64()),
        ("instance_digest", pa.string()),
        ("reader_code", pa.string()),
        ("solver_version", pa.string()),
    ],
    metadata={"pcarb_record_version": str(RECORD_VERSION)},
)
NOT_IN_VERSION_1 = SCHEMA.names[SCHEMA.names.index("cpu") + 1 :]


def write_record(record: Record, path: PathLike) -> None:
    """The file appears whole or not at all."""
    # By way of JSON, as building arrays from Python objects makes every job import pandas.
    line = json.dumps(asdict(record)).encode()
    table = pyarrow.json.read_json(
        pa.BufferReader(line),
        pyarrow.json.ReadOptions(use_threads=False, block_size=len(line) + 1),
        pyarrow.json.ParseOptions(SCHEMA, unexpected_field_behavior="error"),
    )
    with replacing(path) as scratch:
        pq.write_table(table.replace_schema_metadata(SCHEMA.metadata), scratch)
