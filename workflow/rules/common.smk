import sys
from typing import Any

from pcarb.study.job import RUNS
from pcarb.study.plan import plan_or_exit
from pcarb.study.selection import DOWNLOADS
from pcarb.study.snakemake_fixes import (
    drop_default_rate_limit,
    end_forgotten_slurm_jobs,
    is_forced,
    keep_going_in_groups,
)
from pcarb.study.stages import Stages

PLAN = plan_or_exit(config, workflow.is_main_process, is_forced("solve"))
RESULTS = f"results/{PLAN.name}"
STAGES = Stages(PLAN.name, PLAN.digest)
PYTHON = sys.executable

end_forgotten_slurm_jobs()


onstart:
    drop_default_rate_limit(workflow)


wildcard_constraints:
    run=r"[\w.-]+/[\w.-]+/(lp|root|ip)-[0-9a-f]+",
    suite=r"[a-z]+",
    instance=r"[\w.]+",


def solve_inputs(wildcards: Any) -> list[str]:
    # Here, since Snakemake has no such setting yet while it reads the Snakefile.
    keep_going_in_groups(workflow)
    return PLAN.downloads(wildcards.run)


def report_command(stage: str) -> str:
    return (
        f"{{params.python:q}} -m pcarb.reports.build {stage}"
        " {input.records:q} {output.folder:q} > {log:q} 2>&1"
    )
