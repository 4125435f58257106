"""What happens if a new Snakemake lacks a private part that a patch needs."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

NOTICE = "pcarb: warning: this version of Snakemake has changed"


@contextmanager
def patching(purpose: str) -> Iterator[None]:
    """The study goes on without the patch, and says so. Any test that runs Snakemake then fails."""
    try:
        yield
    except (AttributeError, ImportError, KeyError, TypeError) as error:
        print(f"{NOTICE}, so pcarb cannot {purpose} ({error!r})", file=sys.stderr)
