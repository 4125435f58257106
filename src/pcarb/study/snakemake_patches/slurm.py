"""Keep Snakemake's Slurm plugin from waiting for ever, and never end a job that still runs.

The plugin asks sacct wherever that is installed, even if accounting is off, as it is by default.
It takes a job that squeue has forgotten for one that has not started, and it loses track of all
jobs if no query answers.
"""

import shlex
import subprocess
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from pcarb.study.snakemake_patches.changes import patching

Answer = tuple[dict[str, str] | None, float | None]


def end_forgotten_slurm_jobs() -> None:
    plugin: Any = sys.modules.get("snakemake_executor_plugin_slurm")
    if plugin is not None:
        with patching("end the wait for jobs that Slurm has forgotten"):
            queries = plugin.query_job_status, plugin.query_job_status_squeue
            plugin.query_job_status = _Query(*queries)


class _Query:
    """The plugin's query for the states of jobs, which falls back from sacct to squeue."""

    def __init__(self, ask: Callable[..., Awaitable[Answer]], squeue: Callable[[str], str]) -> None:
        self.ask, self.squeue, self.sacct_has_answered = ask, squeue, False

    async def __call__(self, command: str, *others: Any, **named: Any) -> Answer:
        words = shlex.split(command)
        if words[0] == "sacct":
            answer = await self.ask(command, *others, **named)
            self.sacct_has_answered |= answer[0] is not None
            if answer[0] is not None or "--name" not in words:
                return answer
            command = self.squeue(words[words.index("--name") + 1])
        # --all adds the hidden partitions. Other clusters are known only to the accounting.
        states, seconds = await self.ask(f"{command} --all --clusters all", *others, **named)
        whole = states is not None
        if not whole:
            states, seconds = await self.ask(f"{command} --all", *others, **named)
            whole = states is not None and not (self.sacct_has_answered or _has_accounting())
        return (_WholeQueue if whole else dict)(states or {}), seconds or 0.0


def _has_accounting() -> bool:
    with suppress(OSError, subprocess.SubprocessError):
        config = subprocess.check_output(["scontrol", "show", "config"], timeout=60)
        return b"accounting_storage/slurmdbd" in config
    return True


class _WholeQueue(dict[str, str]):
    """The states of all queued jobs.

    A job that is not listed is UNKNOWN. The plugin then leaves it to the job's output.
    """

    def __contains__(self, job: object) -> bool:
        # The waiting tasks of an array share one line, such as 7_[2-9].
        array = f"{str(job).partition('_')[0]}_["
        return super().__contains__(job) or not any(key.startswith(array) for key in self)

    def __missing__(self, job: str) -> str:
        return "UNKNOWN"
