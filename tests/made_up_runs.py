"""Records that no solver made, for testing reports."""

import csv
import io
from dataclasses import asdict

import polars as pl
from helpers import network

import pcarb
from pcarb.records.parquet import SCHEMA
from pcarb.reports.markup.files import to_csv
from pcarb.reports.options import ReportOptions
from pcarb.reports.plots.style import style_for
from pcarb.reports.runs import with_derived_columns

RECORD = pcarb.solve(network("r>a:4 a>b:6", "a<b"), time_limit=8).record
STOPPED = {"status": "time_limit", "solve_seconds": 8.4, "objective": 20, "bound": 5, "gap": 0.75}
MISSING = dict.fromkeys(["objective", "bound", "gap", "solve_seconds", "nodes", "cuts", "trace"])
MISSING["status"] = "missing"
AWKWARD = "=a b_%|<&#$x^$[é漢]\\"


def runs(*rows):
    """Each row is an instance, a model, and how its record differs from a proof of 10."""
    usual = asdict(RECORD) | {"trace": list(RECORD.trace)}
    records = [usual | {"instance": i, "model": m} | changes for i, m, changes in rows]
    frame = pl.DataFrame(records, schema=pl.DataFrame(SCHEMA.empty_table()).schema)
    labels = {"group": pl.lit("g"), "experiment": pl.lit("e"), "base_model": "model"}
    return with_derived_columns(frame.with_columns(**labels))


def chosen(records, **options):
    return with_derived_columns(records.with_columns(report=pl.lit(ReportOptions(**options).text)))


def rows_of(table):
    return list(csv.DictReader(io.StringIO(to_csv(table))))


def trace(*points):
    names = ("seconds", "objective", "bound")
    return [{n: v and float(v) for n, v in zip(names, point, strict=True)} for point in points]


def styled(*models):
    return style_for({model: model for model in models})
