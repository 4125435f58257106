# ruff: noqa: F821  (Snakemake defines `snakemake`)
import sys
from functools import cache
from pathlib import Path

from pcarb.problem.errors import InputError, plain_warnings
from pcarb.study.collecting.collect import collect
from pcarb.study.collecting.stages import SETTINGS_FILE, remove_reports
from pcarb.study.jobs.job import Job

remove_reports(snakemake.params.experiment)
read = cache(lambda instance: Job.from_json(snakemake.params.jobs[instance]).read())
try:
    with plain_warnings():
        summary = collect(snakemake.params.rows, Path(snakemake.output.records), read)
except InputError as error:
    sys.exit(f"pcarb: {error}")
Path(snakemake.output.records).with_name(SETTINGS_FILE).write_text(snakemake.params.settings)
Path(snakemake.log[0]).write_text(summary)
