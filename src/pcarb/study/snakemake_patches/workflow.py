"""What the workflow needs from Snakemake and no flag offers."""

import logging
import os
import sys
from argparse import Namespace
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from pcarb.formats.text import errors_naming
from pcarb.problem.errors import InputError, plain_warnings
from pcarb.study.config.experiment import validated, with_threads
from pcarb.study.config.yaml_values import typed_text
from pcarb.study.planning.plan import StudyPlan
from pcarb.study.snakemake_patches.changes import patching
from pcarb.study.snakemake_patches.console import RunLineFilter

_DEFAULT_JOBS_AND_SECONDS = (100, 1)
_CORES = "PCARB_WORKFLOW_CORES"
_WITHOUT_JOBS = ("lint", "list_rules", "list_target_rules", "print_compilation", "unlock")


def drop_default_rate_limit(workflow: Any) -> None:
    """Lift the default of --max-jobs-per-timespan, which no flag can turn off.

    Under a rate limit, Snakemake 9 answers every wake-up with a timer for another. So each finished
    job adds a wake-up a second for good, and a few hundred jobs keep a core busy.
    """
    with patching("lift its rate limit"):
        limiter = workflow.scheduler.job_rate_limiter
        if (limiter.max_jobs, limiter.timespan) == _DEFAULT_JOBS_AND_SECONDS:
            workflow.scheduler.job_rate_limiter = None


def print_a_line_per_run(workflow: Any, plan: StudyPlan) -> None:
    """--quiet would hide the failures too. With --verbose or -p, Snakemake prints as it likes."""
    with patching("print a line for each run"):
        asked = workflow.output_settings
        if not workflow.is_main_process or asked.dryrun or asked.verbose or asked.printshellcmds:
            return
        count = cache(lambda: _solves_to_do(workflow))
        for handler in logging.getLogger("snakemake.logging").handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(RunLineFilter(plan, count))


def _solves_to_do(workflow: Any) -> int:
    with patching("count the runs"):
        return sum(job.name == "solve" for job in workflow.dag.needrun_jobs(exclude_finished=False))
    return 0


def _config_as_typed(workflow: Any) -> dict[str, Any]:
    """Snakemake hands over only what it made of the text, in which 007 has become 7."""
    with patching("read the config as it was typed"):
        asked = workflow.config_settings
        files = [Path(file) for file in (*workflow.configfiles, *asked.configfiles)]
        return typed_text(files, asked.config_args or ())
    return {}


def study_plan(workflow: Any, config: Mapping[str, Any]) -> StudyPlan:
    """For a Snakefile, where an exception would bury its message in a traceback."""
    makes_jobs, forced = not _is_given(*_WITHOUT_JOBS), _is_forced("solve")
    is_main = workflow.is_main_process and makes_jobs
    try:
        with plain_warnings():
            with errors_naming("config"):
                config = validated(config, _config_as_typed(workflow))
                config = with_threads(config, _set_threads(workflow) if makes_jobs else 1)
            plan = StudyPlan(config, is_main, is_main and not forced, _given_cores(workflow))
    except InputError as error:
        print(f"pcarb: error: {error}", file=sys.stderr)
        raise SystemExit(2) from None
    if is_main and not forced:
        print(plan.announcement(), file=sys.stderr)
    return plan


def _given_cores(workflow: Any) -> int | None:
    """Snakemake would silently cut a job's threads down to these. None if it is given no number.

    The Snakemake that runs a job on a node must plan the same jobs, so it inherits the answer.
    """
    with patching("see --cores"):
        if workflow.is_main_process:
            limits = workflow.resource_settings.cores, workflow.resource_settings.max_threads
            cores = min((limit for limit in limits if limit and limit < sys.maxsize), default="")
            # Without --cores, these count as having one.
            is_idle = workflow.output_settings.dryrun or _is_given("touch")
            os.environ[_CORES] = str("" if cores == 1 and is_idle else cores)
    return int(os.environ[_CORES]) if os.environ.get(_CORES) else None


def _set_threads(workflow: Any) -> object:
    """What --set-threads reserves for each solve, or None."""
    with patching("see --set-threads"):
        threads = workflow.resource_settings._parsed_overwrite_threads.get("solve")
        return threads and threads.raw
    return None


def keep_going_in_groups(workflow: Any) -> None:
    """The Snakemake that runs a group on a node is not given --keep-going, or any profile."""
    with patching("keep going within a group"):
        if workflow.remote_exec and workflow.execution_settings.keep_going is False:
            workflow.execution_settings.keep_going = True


def _is_forced(rule: str) -> bool:
    """Whether the command line asks to run the rule again, so that no record may stand in."""
    with patching("see --forcerun"):
        if flags := _flags():
            return bool(flags.forceall or rule in (flags.forcerun or ()))
    return False


def _is_given(*names: str) -> bool:
    with patching("see what the command is for"):
        return any(getattr(flags, name) for name in names) if (flags := _flags()) else False
    return False


@cache
def _flags() -> Namespace | None:
    """Snakemake tells a workflow some of them only after its Snakefile has been read."""
    if "snakemake" not in sys.argv[0]:
        return None
    return import_module("snakemake.cli").get_argument_parser().parse_known_args()[0]
