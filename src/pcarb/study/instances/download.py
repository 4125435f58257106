"""Fetch a public file. `python -m pcarb.study.instances.download NAME OUTPUT`."""

import sys
from pathlib import Path

from pcarb.formats.public_instances.catalog import catalog
from pcarb.formats.public_instances.files import download
from pcarb.problem.errors import InputError

if __name__ == "__main__":
    try:
        download(next(entry for entry in catalog() if entry.name == sys.argv[1]), Path(sys.argv[2]))
    except InputError as error:
        sys.exit(f"pcarb: {error}")
