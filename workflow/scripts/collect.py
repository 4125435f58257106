# ruff: noqa: F821  (Snakemake defines `snakemake`)
from pathlib import Path

from pcarb.study.collect import collect

output = snakemake.output
summary = collect(snakemake.params.rows, Path(output.records), Path(output.stamp))
Path(snakemake.log[0]).write_text(summary)
