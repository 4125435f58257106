import atexit
import sys
from typing import Any

from pcarb.formats.public_instances.files import DOWNLOADS
from pcarb.reports.captions import FIGURE_CAPTIONS
from pcarb.study.jobs.job import RUNS
from pcarb.study.snakemake_patches.slurm import end_forgotten_slurm_jobs
from pcarb.study.snakemake_patches.workflow import (
    drop_default_rate_limit,
    keep_going_in_groups,
    print_a_line_per_run,
    study_plan,
)
from pcarb.study.snakemake_patches.console import closing_text

PLAN = study_plan(workflow, config)
RESULTS = f"results/{PLAN.name}"
FIGURES = f"figures/{PLAN.name}"
STAGES = PLAN.stages
PYTHON = sys.executable

end_forgotten_slurm_jobs()
print_a_line_per_run(workflow, PLAN)
if workflow.is_main_process:
    # Not in onsuccess, which is skipped when there is nothing to do.
    atexit.register(lambda: print(closing_text(PLAN), end="", file=sys.stderr))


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


def report_folder(path: str, category: str) -> dict[str, Any]:
    kind, ending = ("figure", "png") if category == "Figures" else ("table", "csv")
    listed = {"patterns": [f"{{name}}.{ending}"], "caption": f"../report/{kind}.rst"}
    return {"folder": report(directory(path), category=category, **listed)}


# Each stage after `collect`, with the one that it follows and its output.
REPORT_STAGES = {
    "consistency": ("collect", report_folder(f"{RESULTS}/consistency", "Checks")),
    "claims": ("consistency", report_folder(f"{RESULTS}/claims", "Checks")),
    "tables": ("consistency", report_folder(f"{RESULTS}/tables", "Tables")),
    "figures": ("consistency", report_folder(FIGURES, "Figures")),
    "page": ("figures", {"file": f"{RESULTS}/report.html"}),
}
