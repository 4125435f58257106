# ruff: noqa: F821  (Snakemake defines `snakemake`)
from pathlib import Path

from pcarb.study.collect import collect
from pcarb.study.stages import remove_reports

remove_reports(snakemake.params.experiment)
summary = collect(snakemake.params.rows, Path(snakemake.output.records))
Path(snakemake.log[0]).write_text(summary)
