"""What the runs show: means, tests and verdicts."""
