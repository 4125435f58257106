"""Files written by each release. They are never regenerated."""

import shutil
from pathlib import Path

import polars as pl
import pytest
from helpers import EXAMPLE, content, snakemake, solves

import pcarb

STORED = Path(__file__).parent
RUNS = {"1.0": 24, "1.1": 6, "1.2": 6}
SOLUTIONS = [
    *("1.0/solution.json", "1.1/solution.json", "1.1/solution.csv"),
    *("1.2/solution.json", "1.2/solution.csv", "1.2/plan.xlsx"),
]
each_release = pytest.mark.parametrize("release", RUNS)


@pytest.mark.parametrize("file", SOLUTIONS)
def test_the_instance_and_its_solution_open_whole(file):
    instance = pcarb.read_instance((STORED / file).with_name("valley.json"))
    assert content(instance) == content(pcarb.read_instance(EXAMPLE))
    solution = pcarb.read_solution(instance, STORED / file)
    assert (solution.problem, pcarb.check(instance, solution)) == ("pcmca-wt", 32)


@each_release
def test_the_records_open_whole(release):
    for name, count in (("record.parquet", 1), ("experiment.parquet", RUNS[release])):
        stored = pl.read_parquet(STORED / release / name)
        loaded = pcarb.load_records(STORED / release / name)
        assert len(loaded) == count
        assert loaded.select(stored.columns).to_dicts() == stored.to_dicts()


@each_release
def test_the_record_keeps_its_result(release):
    loaded = pcarb.load_records(STORED / release / "record.parquet")
    assert loaded.select("instance", "status", "objective").row(0) == ("valley", "optimal", 32)


@each_release
@pytest.mark.slow
def test_the_records_still_report(cli, no_pdfs, release):
    code, output, _ = cli("report", STORED / release / "experiment.parquet")
    assert (code, f"Runs: {RUNS[release]} (" in output) == (0, True)
    assert Path("results/example/report.html").exists()


def test_a_newer_record_is_refused_by_its_version(tmp_path):
    shutil.copy(STORED / "1.0/record.parquet", tmp_path / "old.parquet")
    newer = pl.read_parquet(STORED / "1.0/record.parquet").with_columns(
        record_version=99, novelty=1
    )
    newer.write_parquet(tmp_path / "new.parquet")
    with pytest.raises(pcarb.InputError, match=r"new\.parquet: record version 99 is newer"):
        pcarb.load_records(tmp_path)


@each_release
@pytest.mark.slow
def test_the_study_still_plans_its_jobs(tmp_path, release):
    study = shutil.copytree(STORED / release / "study", tmp_path / "study")
    assert solves(snakemake(study, "--dry-run")) == RUNS[release]
