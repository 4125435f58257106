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
# With PENDING, RUNNING and COMPLETED, these are all the states and flags in Slurm's manual.
FAILURES = ["BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "TIMEOUT"]
IN_DOUBT = """
    PREEMPTED SUSPENDED COMPLETING CONFIGURING EXPEDITING LAUNCH_FAILED POWER_UP_NODE RECONFIG_FAIL
    REQUEUED REQUEUE_FED REQUEUE_HOLD RESIZING RESV_DEL_HOLD REVOKED SIGNALING SPECIAL_EXIT
    STAGE_OUT STOPPED UPDATE_DB
"""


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
    ask_slurm, sacct, squeue, accounting, waits_for, ends
):
    assert ask_slurm(sacct, squeue, accounting) == (waits_for, ends, [])


@pytest.mark.parametrize("state", [*FAILURES, "CANCELLED by 1234", "CANCELLED+"])
def test_a_job_that_slurm_has_ended_fails_however_that_is_spelt(ask_slurm, state):
    assert ask_slurm(f"echo '1|{state}'", f"echo '1|{state.split()[0]}'")[2] == ["1"]


@pytest.mark.parametrize("state", IN_DOUBT.split())
def test_any_other_state_is_waited_for_just_while_the_queue_has_the_job(ask_slurm, capsys, state):
    listed = f"echo '1|{state}'"
    assert "1" in ask_slurm(listed, listed)[0]
    assert ("scontrol release 1" in capsys.readouterr().err) == ("HOLD" in state or "EXIT" in state)
    assert "1" in ask_slurm(listed, "exit 1")[0]
    assert ask_slurm(listed, "true")[1] == ["1"]


@pytest.fixture
def ask_slurm(tmp_path, monkeypatch):
    """Of the jobs 1, 2 and 3_4: those that the plugin awaits, takes for ended, and for failed."""
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    unpatched = slurm.query_job_status

    def ask(sacct, squeue, accounting="slurmdbd"):
        scontrol = f"echo AccountingStorageType = accounting_storage/{accounting}"
        for name, script in {"sacct": sacct, "squeue": squeue, "scontrol": scontrol}.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / name).chmod(0o755)
        monkeypatch.setattr(slurm, "query_job_status", unpatched)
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

        active = [job.external_jobid for job in asyncio.run(still_active())]
        reports = executor.report_job_success, executor.report_job_error
        return active, *([c[0][0].external_jobid for c in own.call_args_list] for own in reports)

    return ask
