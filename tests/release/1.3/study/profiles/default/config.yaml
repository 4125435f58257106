# Snakemake reads this by itself, beside any --profile.

# One failed job does not stop the others.
keep-going: true
show-failed-logs: true
# Files appear whole or not at all, so one that exists is finished and must not be removed.
ignore-incomplete: true
keep-incomplete: true
# Hashes of code, files and settings are in the names of the outputs; nothing else reruns a job.
rerun-triggers: mtime
# The jobs are alike, so solving an integer program to pick the next one only costs time.
scheduler: greedy
