"""The config of a study: its experiments, variants and sweeps, and a new one."""
