"""All that reaches into the private parts of Snakemake and its Slurm plugin."""
