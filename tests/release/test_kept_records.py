"""The records in benchmarks/, and what the manual says of them."""

from functools import cache

import polars as pl
import pytest
from helpers import REPOSITORY, plan

from pcarb.reports import build
from pcarb.reports.markup.files import write_tables
from pcarb.reports.tables.claims import claims_table
from pcarb.reports.tables.summary import summary_tables

EXPERIMENTS = ["paper-short", "paper-small", "paper-extremes", "paper-plain"]
PAGE = "docs/reproducing-the-paper.md"


@cache
def kept(experiment):
    return build.read_experiment(REPOSITORY / f"benchmarks/{experiment}.parquet")


def rows_of(table, experiment, folder):
    runs = kept(experiment)
    write_tables([claims_table(runs)] if table == "claims" else list(summary_tables(runs)), folder)
    return pl.read_csv(folder / f"{table}.csv").to_dicts()


@pytest.mark.parametrize("experiment", EXPERIMENTS)
def test_they_are_the_whole_experiment_and_do_not_contradict(study, tmp_path, experiment):
    runs, cells = kept(experiment), plan(experiment=experiment).cells
    assert len(runs) == len(cells)
    assert set(runs["instance"]) == {cell.source.name for cell in cells}
    build.consistency(runs, tmp_path)
    assert set(pl.read_csv(tmp_path / "consistency.csv")["Verdict"]) == {"consistent"}


def test_paper_extremes_has_every_file_that_its_claims_speak_of():
    is_dense = (pl.col("precedence_density") > 0.9) & (pl.col("suite") != "soplib")
    named = kept("paper-short").filter((pl.col("size") > 500) | is_dense)
    assert set(kept("paper-extremes")["instance"]) == set(named["instance"])


@pytest.mark.parametrize("experiment", ["paper-short", "paper-small", "paper-plain"])
@pytest.mark.slow
def test_the_manual_has_their_summary(tmp_path, experiment):
    line = "`{Model}` | {Instances} | {Solved} | {Total time (s):.0f} | {Mean gap (%):.1f} |"
    for row in rows_of("summary", experiment, tmp_path):
        assert line.format_map(row) in (REPOSITORY / PAGE).read_text()


def test_the_manual_has_their_counts_and_verdicts(tmp_path):
    def cell(row):
        counts = "{For}/{Against}/{Tied}/{Open}".format_map(row)
        verdict = "" if row["Verdict"].startswith("undecided") else f" **{row['Verdict']}**"
        return "" if counts == "0/0/0/0" else counts + verdict

    tables = [rows_of("claims", name, tmp_path) for name in EXPERIMENTS]
    for rows in zip(*tables, strict=True):
        line = " | ".join([rows[0]["Claim"], rows[0]["Level"], *map(cell, rows)])
        assert f"| {line} |" in (REPOSITORY / PAGE).read_text()
