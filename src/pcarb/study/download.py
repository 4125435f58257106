"""Fetch a public file from its pinned address. `python -m pcarb.study.download NAME OUTPUT`."""

import sys
from pathlib import Path

import pooch
import requests

from pcarb.formats.catalog import Entry, catalog
from pcarb.problem.errors import InputError


def download(entry: Entry, target: Path, retries: int = 2, timeout: float = 20) -> None:
    """The file appears only whole and with the catalog's checksum; one that is there is kept."""
    store = pooch.create(
        target.parent,
        base_url="",
        registry={target.name: f"sha256:{entry.checksum}"},
        urls={target.name: entry.url},
        retry_if_failed=retries,
    )
    try:
        store.fetch(target.name, downloader=pooch.HTTPDownloader(progressbar=True, timeout=timeout))
    except (ValueError, requests.RequestException) as error:
        wrong_bytes = not isinstance(error, requests.RequestException)
        cause = "the checksum differs" if wrong_bytes else f"{type(error).__name__}: {error}"
        raise InputError(
            f"{entry.name} could not be downloaded from {entry.url} in {retries + 1} tries "
            f"({cause}). Without a network, put it in a folder as {entry.relative_path} and name "
            "that folder with --config public_folder=FOLDER, or in config.yaml"
        ) from None


if __name__ == "__main__":
    try:
        download(next(entry for entry in catalog() if entry.name == sys.argv[1]), Path(sys.argv[2]))
    except InputError as error:
        sys.exit(f"pcarb: {error}")
