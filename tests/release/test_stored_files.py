"""Files written by each release. They are never regenerated."""

import runpy
import shutil
from pathlib import Path

import polars as pl
import pytest
from helpers import EXAMPLE, content, plan, snakemake, solves

import pcarb

STORED = Path(__file__).parent
RUNS = {"1.0": 24, "1.1": 6, "1.2": 6, "1.3": 6}
SOLUTIONS = [
    *("1.0/solution.json", "1.1/solution.json", "1.1/solution.csv"),
    *("1.2/solution.json", "1.2/solution.csv", "1.2/plan.xlsx"),
    *("1.3/solution.json", "1.3/solution.csv", "1.3/plan.xlsx"),
]
each_release = pytest.mark.parametrize("release", RUNS)


@pytest.mark.parametrize("file", SOLUTIONS)
def test_the_instance_and_its_solution_open_whole(file):
    instance = pcarb.read_instance((STORED / file).with_name("valley.json"))
    assert content(instance) == content(pcarb.read_instance(EXAMPLE))
    solution = pcarb.read_solution(instance, STORED / file)
    assert (solution.problem, pcarb.check(instance, solution)) == ("pcmca-wt", 32)


@pytest.mark.parametrize("file", ["wells.solution.json", "wells.xlsx"])
def test_sources_priorities_and_optional_sites_open_whole(file):
    wells = pcarb.read_instance(STORED / "1.3/wells.json")
    assert (len(wells.roots), wells.optional.sum(), len(wells.precedences)) == (2, 2, 1)
    assert pcarb.check(wells, pcarb.read_solution(wells, STORED / "1.3" / file)) == 4


def test_the_certificate_still_checks():
    valley = pcarb.read_instance(STORED / "1.3/valley.json")
    assert pcarb.check_certificate(valley, STORED / "1.3/valley.certificate.gz").bound == 32


def test_the_program_still_runs(cli):
    assert runpy.run_path(STORED / "1.3/program.py")["plan"].objective == 4


def test_the_archive_still_has_its_runs(cli):
    shutil.unpack_archive(STORED / "1.3/study.zip")
    assert plan(keep_older_runs=True).required_records() == []
    assert cli("compare", STORED / "1.3/study.zip")[0] == 0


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
def test_the_records_still_report(cli, blank_figures, release):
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
