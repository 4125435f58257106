"""The real workflow, on tiny data."""

import csv
import re
import shutil
import sys
from pathlib import Path

import pytest
from helpers import REPOSITORY, plan, snakemake, solves

import pcarb

AWKWARD = "=a b_%|<'$(x)&{y}"
SMALL = ("--config", "instances=ties-9", "relaxations=ip")
pytestmark = pytest.mark.slow


def finished(study):
    return {file: file.stat().st_mtime_ns for file in study.glob("results/runs/*/*/*.parquet")}


def test_a_study_runs_and_the_tutorial_adds_a_model_without_repeating_a_solve(study):
    (study / "models/span.py").unlink()
    (study / "my nets").mkdir()
    shutil.copy(REPOSITORY / "instances/demo/ties-9.sop", study / "my nets" / f"{AWKWARD}.sop")
    config = (
        (study / "config.yaml").read_text().replace("[dense-8, sparse-10, ties-9]", "[my nets]")
    )
    (study / "config.yaml").write_text(config.replace("[set, ascent, da, span]", "[set, da]"))

    # From cold, since a job must work with no more than it imports itself.
    assert solves(snakemake(study, python=sys.executable)) == 4
    assert set(pcarb.load_records(study / "results/example")["instance"]) == {AWKWARD}
    assert (study / "figures/example/pcmca-wt-boxplot.pdf").exists()
    for file in [study / "config.yaml", *(study / "my nets").iterdir()]:
        file.touch()
    assert "Nothing to be done" in snakemake(study, "-n")

    snakemake(study, "--report", "report.html")
    assert "Performance profile" in (study / "report.html").read_text()

    before = finished(study)
    tutorial = (REPOSITORY / "docs/adding-a-model.md").read_text()
    (study / "models/earliest.py").write_text(re.search(r"```python\n(.*?)```", tutorial, re.S)[1])
    (study / "config.yaml").write_text(
        config.replace("[set, ascent, da, span]", "[set, da, earliest]")
    )
    assert solves(snakemake(study, "tables")) == 2
    assert before.items() < finished(study).items()
    with (study / "results/example/tables/summary.csv").open() as table:
        assert [row["Model"] for row in csv.DictReader(table)] == ["set", "da", "earliest"]

    # Going back needs no solve, but must not keep the newer tables.
    back = snakemake(study, "-n", "--config", "models=set,da")
    assert (solves(back), "rule tables" in back) == (0, True)


def test_a_failed_job_stops_no_other_and_the_same_command_finishes_the_study(study, plug_in):
    body = "def solve(run):\n    assert os.path.exists('mended'), 'the cause'\n"
    plug_in("flaky", body)
    config = (*SMALL, "models=flaky,set,path")
    snakemake(study, "collect", "--cores", "1", *config, succeeds=False)
    before = finished(study)
    assert {file.parent.name for file in before} == {"set", "path"}
    assert "the cause" in next(study.glob("results/runs/*/flaky/*.log")).read_text()

    snakemake(study, "tables", *config, "partial=true")
    assert "not run" in (study / "results/example-partial/tables/pcmca-demo.md").read_text()

    Path("mended").touch()
    assert solves(snakemake(study, "collect", *config)) == 1
    assert before.items() < finished(study).items()


def test_a_refusal_and_a_failed_lp_are_reported_with_the_rest(study, plug_in):
    plug_in("picky", "import pcarb\ndef build(model):\n    raise pcarb.InputError('too odd')\n")
    plug_in("unlucky", "def build(model):\n    raise Exception('SCIP: error in LP solver!')\n")
    snakemake(study, "tables", *SMALL, "models=picky,unlucky,set")
    statuses = pcarb.load_records(study / "results/example")["status"].to_list()
    assert statuses == ["refused", "solver_failed", "optimal"]
    tables = study / "results/example/tables"
    assert "| picky | ip | refused | too odd |" in (tables / "notes.md").read_text()
    assert re.search("refused .* LP failed", (tables / "pcmca-demo.md").read_text())
    assert "Nothing to be done" in snakemake(study, "tables", *SMALL, "models=picky,unlucky,set")


def test_one_crash_does_not_cost_the_rest_of_its_group(study, plug_in):
    # Whichever job is first crashes. With one core to a group, the others come after it.
    crash = "    if not os.path.exists('crashed'):\n        os.mkdir('crashed')\n        1 / 0\n"
    plug_in("once", f"def solve(run):\n{crash}")
    submit = "echo {threads} {resources.mem_mb} {resources.runtime} > asked; bash"
    cluster = ("--executor", "cluster-sync", "--cluster-sync-submit-cmd", submit, "--jobs", "1")
    cluster += ("--seconds-between-status-checks", "0")
    groups = ("--groups", "solve=all", "--group-components", "all=3", "--cores", "1")
    config = ("--config", "instances=ties-9,dense-8,sparse-10", "relaxations=ip", "models=once")
    snakemake(study, "collect", *cluster, *groups, *config, succeeds=False)
    assert len(finished(study)) == 2
    # As the manual says: one CPU, the memory of one solve and the time of all.
    today = plan()
    assert Path("asked").read_text().split() == ["1", str(today.megabytes), str(3 * today.minutes)]


def test_a_contradiction_fails_the_workflow_every_time(study, plug_in):
    plug_in("boastful", "def solve(run):\n    run.prove(1000)\n")
    for _ in range(2):
        output = snakemake(study, *SMALL, "models=boastful,set", succeeds=False)
        assert "CONTRADICTION" in output
    assert "CONTRADICTION" in (study / "results/example/consistency/consistency.md").read_text()
    assert not (study / "results/example/tables").exists()


def test_a_mistyped_key_gets_a_message_and_no_traceback(study):
    output = snakemake(study, "--config", "modles=set", succeeds=False)
    assert "did you mean 'models'" in output
    assert "Traceback" not in output


@pytest.mark.parametrize("limit", [(), ("--max-jobs-per-timespan", "50/1s")])
def test_the_scheduler_starts_no_timers_unless_a_rate_limit_is_asked_for(study, limit):
    spy = "import threading\nthreading.Timer.run = lambda timer: print('a timer runs')\n"
    (study / "Snakefile").write_text(spy + (study / "Snakefile").read_text())
    output = snakemake(study, "collect", *limit, *SMALL, "models=set")
    assert ("a timer runs" in output) == bool(limit)
