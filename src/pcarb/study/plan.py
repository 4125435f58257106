"""What the workflow's rules ask for: jobs, resources, downloads and the rows of the report."""

import hashlib
import json
import math
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pcarb.formats.catalog import entry_with
from pcarb.formats.instance_file import read_instance
from pcarb.formats.text import naming
from pcarb.problem.errors import InputError
from pcarb.study.config import chosen_experiment, validated
from pcarb.study.fingerprint import report_fingerprint
from pcarb.study.grid import Cell, grid_cells
from pcarb.study.variants import variants_in

# What a job needs beside its solve: starting Python, compiling kernels once, and reading.
_EXTRA_MINUTES = 5
_EXTRA_MB = 600


class Plan:
    def __init__(self, config: Mapping[str, Any], check_files: bool = False) -> None:
        with naming("config"):
            config = validated(config)
            self.experiment = chosen_experiment(config)
            folder = config.get("public_folder")
            self.public_folder = Path(folder).expanduser() if folder else None
            self.cells = list(grid_cells(self.experiment, variants_in(config), self.public_folder))
            if not self.cells:
                raise InputError("no chosen model has a chosen level and an instance to run on")
        if check_files:
            _require_readable(self.cells)
        self.partial = bool(config.get("partial"))
        self.name = self.experiment.name + ("-partial" if self.partial else "")
        self._by_name = {cell.job.name: cell for cell in self.cells}
        self.rows = [self._row(cell) for cell in self.cells]
        state = json.dumps([self.rows, report_fingerprint()])
        self.digest = hashlib.sha256(state.encode()).hexdigest()[:16]
        self.minutes = math.ceil(self.experiment.time_limit / 60) + _EXTRA_MINUTES
        self.megabytes = math.ceil(self.experiment.memory_limit) + _EXTRA_MB

    def required_records(self) -> list[str]:
        return [] if self.partial else [cell.job.record for cell in self._by_name.values()]

    def job_json(self, name: str) -> str:
        if name not in self._by_name:
            raise InputError(f"{name} is no job of this plan: has the config or the code changed?")
        return self._by_name[name].job.to_json()

    def downloads(self, name: str) -> list[str]:
        """A finished job asks for none, so that clearing the downloads never repeats it."""
        cell = self._by_name.get(name)
        needed = cell and cell.source.downloaded and not Path(cell.job.record).exists()
        return [str(cell.source.path)] if cell and needed else []

    def _row(self, cell: Cell) -> dict[str, Any]:
        missing = self.partial and not Path(cell.job.record).exists()
        return {
            "record": None if missing else cell.job.record,
            "experiment": self.name,
            "group": cell.source.group,
            "instance": cell.source.name,
            "problem": cell.problem,
            "model": cell.label,
            "base_model": cell.job.model,
            "relaxation": cell.job.settings.relaxation,
        }


def plan_or_exit(config: Mapping[str, Any], check_files: bool) -> Plan:
    """For a Snakefile, where an exception would bury its message in a traceback."""
    try:
        return Plan(config, check_files)
    except InputError as error:
        print(f"pcarb: error: {error}", file=sys.stderr)
        raise SystemExit(2) from None


def _require_readable(cells: list[Cell]) -> None:
    """Refuse a broken file once, now, and not in each of its jobs."""
    waiting = {cell.source for cell in cells if not Path(cell.job.record).exists()}
    for source in sorted(waiting, key=lambda source: source.name):
        if not entry_with(source.checksum):
            read_instance(source.path)
