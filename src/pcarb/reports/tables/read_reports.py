"""How each network was read."""

import json
from collections.abc import Iterator

import polars as pl

from pcarb.problem.read_report import ReadReport
from pcarb.reports.markup.table import Column, Table, build_table


def reading_tables(runs: pl.DataFrame) -> Iterator[Table]:
    known = runs.drop_nulls("account").unique("instance", keep="first", maintain_order=True)
    rows = [
        {"name": name} | ReadReport(**json.loads(text)).facts()
        for name, text in known["instance", "account"].rows()
    ]
    if rows:
        frame = pl.DataFrame(rows)
        columns = [
            Column(name.capitalize(), pl.col(name), printed=any(frame[name]))
            for name in frame.columns
        ]
        caption = "How each network was read. The config can set each of these choices."
        yield build_table("reading", caption, frame, columns, keys=1)
