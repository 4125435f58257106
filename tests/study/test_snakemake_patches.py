import asyncio
import re
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
import snakemake_executor_plugin_slurm as slurm
import yaml
from helpers import REPOSITORY, snakemake

from pcarb.study.snakemake_patches import workflow as patches
from pcarb.study.snakemake_patches.changes import NOTICE
from pcarb.study.snakemake_patches.slurm import end_forgotten_slurm_jobs

HIDDEN = """case "$*" in *--all*) echo '1|RUNNING';; esac"""
ELSEWHERE = """case "$*" in *'--clusters all'*) echo 'CLUSTER: far'; echo '2|RUNNING';; esac"""
ONLY_HERE = """case "$*" in *--clusters*) exit 1;; esac"""


@pytest.mark.parametrize(
    "workflow",
    [
        SimpleNamespace(),
        SimpleNamespace(scheduler=SimpleNamespace(), remote_exec=True),
        SimpleNamespace(scheduler=SimpleNamespace(job_rate_limiter=SimpleNamespace(most=100))),
        SimpleNamespace(remote_exec=True, execution_settings=SimpleNamespace(go_on=False)),
    ],
)
def test_a_patch_whose_part_is_renamed_does_nothing_and_says_so(workflow, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, slurm.__name__, workflow)
    before = repr(workflow)
    patches.drop_default_rate_limit(workflow)
    patches.keep_going_in_groups(workflow)
    end_forgotten_slurm_jobs()
    assert repr(workflow) == before
    assert capsys.readouterr().err.count(NOTICE) == 3


@pytest.mark.slow
def test_the_console_has_a_line_for_each_run_and_no_routine(study):
    output = snakemake(study, "collect", "--config", "instances=ties-9", "models=set")
    assert re.findall(r"^\[(\d/\d)\] ties-9 set \w+ +optimal", output, re.M) == ["1/2", "2/2"]
    assert not re.search("localrule|Finished job|steps \\(|Select jobs|Touching", output)


def test_the_profile_leaves_the_choice_of_sacct_to_the_plugin():
    profile = yaml.safe_load((REPOSITORY / "profiles/slurm/config.yaml").read_text())
    assert "slurm-status-command" not in profile


@pytest.mark.parametrize(
    ("sacct", "squeue", "accounting", "waits_for", "ends"),
    [
        ("exit 1", "echo '1|RUNNING'; echo '3_[1-9]|PENDING'", "none", ["1", "3_4"], ["2"]),
        ("exit 1", "true", "none", [], ["1", "2", "3_4"]),
        # A job can be too new for the accounting.
        ("echo '1|COMPLETED'", "true", "slurmdbd", ["2", "3_4"], ["1"]),
        # Job 1 is in a hidden partition, and job 2 on another cluster.
        ("exit 1", f"{HIDDEN}; {ELSEWHERE}", "slurmdbd", ["1", "2"], ["3_4"]),
        ("exit 1", f"{ONLY_HERE}; {HIDDEN}", "none", ["1"], ["2", "3_4"]),
        # While the accounting is down, nothing is known of other clusters.
        ("exit 1", f"{ONLY_HERE}; echo '1|COMPLETED'", "slurmdbd", ["2", "3_4"], ["1"]),
        ("exit 1", "exit 1", "none", ["1", "2", "3_4"], []),
    ],
)
def test_the_slurm_plugin_does_not_wait_for_a_forgotten_job(
    tmp_path, monkeypatch, sacct, squeue, accounting, waits_for, ends
):
    scontrol = f"echo AccountingStorageType = accounting_storage/{accounting}"
    for name, script in {"sacct": sacct, "squeue": squeue, "scontrol": scontrol}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    monkeypatch.setattr(slurm, "query_job_status", slurm.query_job_status)
    end_forgotten_slurm_jobs()
    executor = MagicMock(_status_query_calls=0, next_seconds_between_status_checks=40)
    executor.configure_mock(_status_query_min_seconds=None, _status_query_max_seconds=0)
    executor.configure_mock(_status_query_total_seconds=0, run_uuid="run")
    executor.get_status_command.return_value = "sacct"
    executor.status_rate_limiter = asyncio.Lock()
    executor.workflow.executor_settings = slurm.ExecutorSettings()
    jobs = [MagicMock(external_jobid=job) for job in ("1", "2", "3_4")]

    async def still_active():
        return [job async for job in slurm.Executor.check_active_jobs(executor, jobs)]

    assert [job.external_jobid for job in asyncio.run(still_active())] == waits_for
    assert [
        call[0][0].external_jobid for call in executor.report_job_success.call_args_list
    ] == ends
