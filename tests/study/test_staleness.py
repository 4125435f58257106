"""Whatever is asked for is current, and what is finished is not solved again."""

import polars as pl
import pytest
from helpers import REPOSITORY, copy_of_pcarb, snakemake, solves

import pcarb

STORED_RECORD = REPOSITORY / "tests/release/1.0/record.parquet"
ONE = ("--config", "relaxations=ip", "instances=ties-9")
pytestmark = pytest.mark.slow


@pytest.mark.parametrize("target", ["tables", "results/example/tables"])
def test_a_stage_as_the_target_follows_the_config(study, target):
    summary = study / "results/example/tables/summary.md"
    snakemake(study, "tables", *ONE, "models=set,path")
    (study / "figures/example").mkdir(parents=True)
    assert solves(snakemake(study, target, *ONE, "models=path")) == 0
    assert "| set |" not in summary.read_text()
    assert not (study / "figures/example").exists()
    assert "Nothing to be done" in snakemake(study, target, *ONE, "models=path")


def test_the_reports_follow_their_code_after_a_run_that_ended_early(study):
    environment = copy_of_pcarb(study / "copy")
    snakemake(study, "tables", *ONE, "models=set", env=environment)
    source = study / "copy/src/pcarb/reports/tables/summary.py"
    source.write_text(source.read_text().replace('"Wins"', '"Victories"'))
    snakemake(study, "consistency", *ONE, "models=set", env=environment)
    assert solves(snakemake(study, "tables", *ONE, "models=set", env=environment)) == 0
    assert "Victories" in (study / "results/example/tables/summary.md").read_text()

    # A correction to the catalog reaches the records that were made before it.
    checksum = pcarb.load_records(study / "results/example")["checksum"][0]
    with (study / "copy/instances/catalog.csv").open("a") as catalog:
        catalog.write(f"tsplib,ties-9,9,false,{checksum},nowhere\n")
    assert solves(snakemake(study, "collect", *ONE, "models=set", env=environment)) == 0
    assert pcarb.load_records(study / "results/example")["suite"][0] == "tsplib"


def test_a_longer_limit_reruns_only_the_stopped_runs(study, plug_in):
    plug_in("slow", "def solve(run):\n    time.sleep(1.2)\n    run.check_time()\n")
    config = ("tables", *ONE, "models=ascent,slow")
    assert solves(snakemake(study, *config, "time_limit=1")) == 2
    output = snakemake(study, *config, "time_limit=3600")
    assert (
        "1 reused (finished under other limits or readers: 1), 1 to solve (settings: 1)" in output
    )
    assert solves(output) == 1
    limits = pcarb.load_records(study / "results/example").select("time_limit", "run_time_limit")
    assert limits.rows() == [(3600, 1), (3600, 3600)]
    assert solves(snakemake(study, "-n", "--forcerun", "solve", *config[1:], "time_limit=9")) == 2


def test_the_reports_say_which_runs_older_code_made(study):
    snakemake(study, "collect", *ONE, "models=set")
    (file,) = study.glob("results/runs/*/*/*.parquet")
    version_1 = pl.read_parquet(file).select(list(pl.read_parquet_schema(STORED_RECORD)))
    version_1.with_columns(
        record_version=pl.lit(1, pl.Int64), pcarb_version=pl.lit("1.0.0")
    ).write_parquet(file.with_stem("ip-0"))
    file.unlink()
    assert solves(snakemake(study, "tables", *ONE, "models=set,path", "keep_older_runs=true")) == 1
    notes = (study / "results/example/tables/notes.md").read_text()
    assert "| ties-9 | pcmca | set | ip | optimal |  | older code (pcarb 1.0.0) |" in notes
    assert "path" not in notes
    assert "Older code made 1 of" in (study / "results/example/tables/summary.md").read_text()
