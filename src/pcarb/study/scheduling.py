"""Keeping Snakemake's own process from competing with the solves that it times."""

from typing import Any

_DEFAULT_JOBS_AND_SECONDS = (100, 1)


def drop_default_rate_limit(scheduler: Any) -> None:
    """Lift the default of --max-jobs-per-timespan, which no flag can turn off.

    Under a rate limit, Snakemake 9 answers every wake-up with a timer for another. So each finished
    job adds a wake-up a second for good, and a few hundred jobs keep a core busy.
    """
    limiter = getattr(scheduler, "job_rate_limiter", None)
    if limiter and (limiter.max_jobs, limiter.timespan) == _DEFAULT_JOBS_AND_SECONDS:
        scheduler.job_rate_limiter = None
