"""The instances that have a name of their own: the public files, and our demo's."""

import os
from contextlib import suppress
from pathlib import Path

from pcarb.bundled_files import INSTANCES
from pcarb.formats.file_names import checksum, instance_name
from pcarb.formats.public_instances.catalog import CatalogEntry, catalog
from pcarb.problem.errors import InputError

DOWNLOADS = Path("downloads")


def demo_files() -> list[Path]:
    return sorted((INSTANCES / "demo").iterdir())


def resolve_instance_path(path: Path) -> Path:
    """The file itself if it exists. Else that of the instance so named, downloaded if need be."""
    if os.path.lexists(path) or path.parent != Path():
        return path
    if entry := next((entry for entry in catalog() if entry.name == path.name), None):
        if not (file := public_file(entry, _public_folder())).exists():
            download(entry, file)
        return file
    return next((file for file in demo_files() if instance_name(file) == path.name), path)


def public_file(entry: CatalogEntry, folder: Path | None) -> Path:
    """The user's copy, or else its place among the downloads."""
    cached = DOWNLOADS / entry.relative_path
    places = [folder / entry.relative_path, folder / cached.name] if folder else []
    file = next((place for place in places if place.is_file()), cached)
    if file.is_file() and checksum([file]) != entry.checksum:
        raise InputError(
            f"{file} is not the catalog's {entry.name}: its checksum differs. "
            "Replace it, or remove it to have it downloaded"
        )
    return file


def download(entry: CatalogEntry, target: Path, retries: int = 2, timeout: float = 20) -> None:
    """The file appears only whole and with the catalog's checksum; one that is there is kept."""
    import pooch  # slow to load
    import requests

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
            "that folder in PCARB_PUBLIC, with --config public_folder=FOLDER, or in config.yaml"
        ) from None


def _public_folder() -> Path | None:
    """That of the study in the working directory, or of the environment."""
    import yaml

    folder = None
    with suppress(OSError, ValueError, AttributeError, yaml.YAMLError):
        folder = yaml.safe_load(Path("config.yaml").read_bytes()).get("public_folder")
    folder = folder or os.environ.get("PCARB_PUBLIC")
    return Path(str(folder)).expanduser() if folder else None
