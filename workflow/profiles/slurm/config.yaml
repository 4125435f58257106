# Each solve is one Slurm job with one CPU. The rule derives its memory and run time from the
# experiment's limits. Downloads and reports run on the submitting host.
executor: slurm
jobs: 100
local-cores: 2
# Records reach the submitting host over a shared file system, which can lag.
latency-wait: 60
