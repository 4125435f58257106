"""Keep Snakemake's Slurm plugin from waiting for ever, and never end a job that still runs.

The plugin asks sacct wherever that is installed, even if accounting is off, as it is by default.
It takes a job that squeue has forgotten for one that has not started, and it loses track of all
jobs if no query answers. The states are those of Slurm's manual, "Job State Codes".
"""

import shlex
import subprocess
import sys
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from pcarb.study.snakemake_patches.changes import patching

Answer = tuple[dict[str, str] | None, float | None]

# The plugin acts rightly on these. It waits on all others, though a job that is PREEMPTED or
# REVOKED, say, may never run again. Such a job has ended once the queue no longer lists it.
_CLEAR = {"PENDING", "RUNNING", "COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "DEADLINE"}
_CLEAR |= {"OUT_OF_MEMORY", "BOOT_FAIL"}
_HELD = {"REQUEUE_HOLD", "RESV_DEL_HOLD", "SPECIAL_EXIT"}


def end_forgotten_slurm_jobs() -> None:
    plugin: Any = sys.modules.get("snakemake_executor_plugin_slurm")
    if plugin is not None:
        with patching("end the wait for jobs that Slurm has forgotten"):
            queries = plugin.query_job_status, plugin.query_job_status_squeue
            plugin.query_job_status = _Query(*queries)


class _Query:
    """The plugin's query for the states of jobs, which asks squeue what sacct leaves in doubt."""

    def __init__(self, ask: Callable[..., Awaitable[Answer]], squeue: Callable[[str], str]) -> None:
        self.ask, self.squeue, self.sacct_has_answered = ask, squeue, False
        self.held: set[str] = set()

    async def __call__(self, command: str, *others: Any, **named: Any) -> Answer:
        async def ask(command: str) -> Answer:
            states, seconds = await self.ask(command, *others, **named)
            return states and {job: _bare(state) for job, state in states.items()}, seconds

        words = shlex.split(command)
        states, seconds = await (ask(command) if words[0] == "sacct" else self._queue(ask, command))
        if words[0] == "sacct" and "--name" in words:
            self.sacct_has_answered |= states is not None
            command = self.squeue(words[words.index("--name") + 1])
            if states is None:
                states, seconds = await self._queue(ask, command)
            elif doubtful := [job for job, state in states.items() if state not in _CLEAR]:
                queue = (await self._queue(ask, command))[0]
                states |= {job: queue[job] for job in doubtful if job in queue}
        self._say_which_are_held(states or {})
        return states, seconds

    async def _queue(
        self, ask: Callable[[str], Awaitable[Answer]], command: str
    ) -> tuple[dict[str, str], float]:
        # --all adds the hidden partitions. Other clusters are known only to the accounting.
        states, seconds = await ask(f"{command} --all --clusters all")
        whole = states is not None
        if not whole:
            states, seconds = await ask(f"{command} --all")
            whole = states is not None and not (self.sacct_has_answered or _has_accounting())
        return (_WholeQueue if whole else dict)(states or {}), seconds or 0.0

    def _say_which_are_held(self, states: dict[str, str]) -> None:
        for job, state in states.items():
            if state in _HELD and job not in self.held:
                self.held.add(job)
                advice = f"it waits for 'scontrol release {job}' or 'scancel {job}'"
                print(f"pcarb: warning: Slurm holds job {job} ({state}); {advice}", file=sys.stderr)


def _bare(state: str) -> str:
    """sacct says "CANCELLED by 1234", and ends what it has cut short in a plus."""
    return state.partition(" ")[0].rstrip("+")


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
