"""What each job's instance is as today's readers read it, worked out once."""

from contextlib import suppress
from pathlib import Path

from pcarb.formats.file_names import joined_checksum
from pcarb.formats.text import write_text
from pcarb.problem.digest import instance_digest
from pcarb.problem.errors import InputError, held_warnings
from pcarb.study.jobs.job import Job

_KEPT = Path(".snakemake/pcarb/digests")


def digest_of(job: Job) -> str | None:
    """None if the file is not at hand, or cannot be read."""
    kept = _KEPT / joined_checksum(
        job.checksum, job.convention, str(job.cost_seed), job.code.readers
    )
    with suppress(OSError):
        return kept.read_text()
    digest = None
    with suppress(InputError), held_warnings("", given=False):
        if Path(job.file).exists():
            write_text(kept, digest := instance_digest(job.read()))
    return digest
