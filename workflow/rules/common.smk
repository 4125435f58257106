import sys

from pcarb.study.job import RUNS
from pcarb.study.plan import plan_or_exit
from pcarb.study.scheduling import drop_default_rate_limit
from pcarb.study.selection import DOWNLOADS

PLAN = plan_or_exit(config, check_files=workflow.is_main_process)
RESULTS = f"results/{PLAN.name}"
PYTHON = sys.executable


onstart:
    drop_default_rate_limit(workflow.scheduler)


wildcard_constraints:
    run=r"[\w.-]+/[\w.-]+/(lp|root|ip)-[0-9a-f]+",
    suite=r"[a-z]+",
    instance=r"[\w.]+",


def report_command(stage: str) -> str:
    return (
        f"{{params.python:q}} -m pcarb.reports.build {stage}"
        " {input.records:q} {output.folder:q} > {log:q} 2>&1"
    )
