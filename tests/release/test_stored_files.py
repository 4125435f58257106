"""Files written by release 1.0. They are never regenerated."""

import shutil
from pathlib import Path

import polars as pl
import pytest
from helpers import EXAMPLE, REPOSITORY, content, snakemake

import pcarb

STORED = Path(__file__).with_name("1.0")


def test_the_instance_and_its_solution_open_whole():
    instance = pcarb.read_instance(STORED / "valley.json")
    assert content(instance) == content(pcarb.read_instance(EXAMPLE))
    solution = pcarb.read_solution(instance, STORED / "solution.json")
    assert (solution.problem, pcarb.check(instance, solution)) == ("pcmca-wt", 32)


@pytest.mark.parametrize(("name", "count"), [("record.parquet", 1), ("experiment.parquet", 24)])
def test_the_records_open_whole(name, count):
    stored = pl.read_parquet(STORED / name)
    loaded = pcarb.load_records(STORED / name)
    assert len(loaded) == count
    assert loaded.select(stored.columns).to_dicts() == stored.to_dicts()


def test_the_record_keeps_its_result():
    loaded = pcarb.load_records(STORED / "record.parquet")
    assert loaded.select("instance", "status", "objective").row(0) == ("valley", "optimal", 32)


def test_a_newer_record_is_refused_by_its_version(tmp_path):
    shutil.copy(STORED / "record.parquet", tmp_path / "old.parquet")
    newer = pl.read_parquet(STORED / "record.parquet").with_columns(record_version=99, novelty=1)
    newer.write_parquet(tmp_path / "new.parquet")
    with pytest.raises(pcarb.InputError, match=r"new\.parquet: record version 99 is newer"):
        pcarb.load_records(tmp_path)


def test_the_study_still_plans_its_jobs(tmp_path):
    study = shutil.copytree(STORED / "study", tmp_path / "study")
    assert snakemake(study, "--dry-run").count("rule solve:") == 24


def test_the_kept_records_rebuild_their_tables_without_contradiction(cli):
    assert cli("report", REPOSITORY / "benchmarks/paper-short.parquet")[0] == 0
    assert len(list(Path("results/paper-short/tables").glob("*-tsplib.md"))) == 3
    assert Path("figures/paper-short/pcmca-boxplot-log.png").exists()
