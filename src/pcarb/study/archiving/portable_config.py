"""A config for an archive: as its experiments were run, and with no outside path."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any

from pcarb.formats.public_instances.catalog import entry_with
from pcarb.problem.errors import InputError
from pcarb.study.collecting.stages import SETTINGS_FILE
from pcarb.study.config.experiment import INSTANCE_LISTS
from pcarb.study.instances.selection import select_instances

_PATTERNS = ("precedences", "vertices")


def reported_experiments() -> list[str]:
    found = sorted(Path("results").glob("*/records.parquet"))
    return [file.parent.name for file in found if not file.parent.name.endswith("-partial")]


def as_run(config: Mapping[str, Any]) -> dict[str, Any]:
    """Each experiment with a report has the settings that made it, those of --config included."""
    experiments, reported = dict(config["experiments"]), reported_experiments()
    stored = {}
    for name in reported:
        with suppress(FileNotFoundError):
            stored[name] = json.loads(Path("results", name, SETTINGS_FILE).read_text())
    chosen = config["experiment"]
    if chosen not in reported:
        chosen = next((name for name in reported if name in experiments | stored), chosen)
    if all(own["experiment"] == name and not own["overrides"] for name, own in stored.items()):
        return {**config, "experiment": chosen}
    # The config's own overrides now move into the experiments too.
    moved = {key for own in stored.values() for key in own["overrides"]} | {"report_as"}
    usual = {key: value for key, value in config.items() if key in moved - {"report_as"}}
    experiments = {name: own | usual for name, own in experiments.items()}
    experiments |= {name: own["settings"] for name, own in stored.items()}
    kept = {key: value for key, value in config.items() if key not in moved}
    return kept | {"experiment": chosen, "experiments": experiments}


class Relocation:
    """Gives each folder outside the study a place within it, under the same last name."""

    def __init__(self) -> None:
        self.folders: dict[Path, Path] = {}

    def place(self, path: Path) -> Path:
        whole = Path(os.path.abspath(path.expanduser()))  # noqa: PTH100  (links stay as they are named)
        if whole.is_relative_to(Path.cwd()):
            return whole.relative_to(Path.cwd())
        fixed = Path(*takewhile(lambda part: "{name}" not in part, whole.parent.parts))
        known = next((folder for folder in self.folders if whole.is_relative_to(folder)), fixed)
        number = len(self.folders) + 1
        return self.folders.setdefault(
            known, Path("outside", str(number), known.name)
        ) / whole.relative_to(known)

    def config(self, config: Mapping[str, Any]) -> dict[str, Any]:
        experiments = {name: self._settings(own) for name, own in config["experiments"].items()}
        public = {"public_folder": None} if "public_folder" in config else {}
        return self._settings(config) | {"experiments": experiments} | public

    def _settings(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        changed: dict[str, Any] = {
            key: str(self.place(Path(settings[key])))
            for key in _PATTERNS
            if _is_outside(settings.get(key))
        }
        for key in filter(settings.get, INSTANCE_LISTS):
            changed[key] = [own for selector in settings[key] for own in self._selectors(selector)]
        return {**settings, **changed}

    def _selectors(self, selector: Any) -> list[Any]:
        """A user's copy of a public file goes by its name, so that it can be downloaded."""
        if not isinstance(selector, str) or not ("/" in selector or Path(selector).exists()):
            return [selector]
        try:
            sources = select_instances([selector], None)
        except InputError:  # of an experiment that was never run
            return [str(self.place(Path(selector)))] if _is_outside(selector) else [selector]
        public = [entry_with(source.checksum) for source in sources]
        if not (any(public) or _is_outside(selector)):
            return [selector]
        return [
            entry.name if entry else str(self.place(own.path))
            for entry, own in zip(public, sources, strict=True)
        ]


def _is_outside(text: Any) -> bool:
    return isinstance(text, str) and (text.startswith(("/", "~")) or ".." in Path(text).parts)
