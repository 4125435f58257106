"""What the workflow's rules ask for: jobs, resources, downloads and the rows of the report."""

import hashlib
import json
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from pcarb.formats.public_instances.catalog import catalog, entry_with
from pcarb.formats.text import errors_naming
from pcarb.problem.errors import InputError, require_known, warn
from pcarb.reports.options import (
    ReportOptions,
    chosen_baselines,
    columns_text,
    group_column,
    value_column,
)
from pcarb.runner.registry import model_names
from pcarb.study.collecting.stages import ReportStages
from pcarb.study.config.experiment import Experiment, chosen_experiment, overrides_in, validated
from pcarb.study.config.variants import Variant, labels_for, variants_in
from pcarb.study.jobs.damaged_records import set_aside_truncated
from pcarb.study.jobs.fingerprint import report_fingerprint
from pcarb.study.planning.grid import GridCell, grid_cells
from pcarb.study.planning.reuse import ReusedRecord, describe, look_up

# What a job needs beside its solve: starting Python, compiling kernels once, and reading.
_EXTRA_MINUTES = 5
_EXTRA_MB = 600


class StudyPlan:
    """The jobs of the chosen experiment, the records that it reuses, and its report's rows."""

    def __init__(
        self,
        config: Mapping[str, Any],
        check_files: bool = False,
        reuse: bool = True,
        cores: int | None = None,
    ) -> None:
        """Without `reuse`, each cell asks for the record of its own job."""
        with errors_naming("config"):
            config = validated(config)
            self.experiment = chosen_experiment(config, cores)
            folder = config.get("public_folder") or os.environ.get("PCARB_PUBLIC")
            self.public_folder = Path(folder).expanduser() if folder else None
            variants = variants_in(config)
            self.cells = list(grid_cells(self.experiment, variants, self.public_folder))
            if not self.cells:
                raise InputError("no chosen model has a chosen level and an instance to run on")
            problems = {cell.label: cell.problem for cell in self.cells}
            baselines = [labels_for(name, variants)[0] for name in self.experiment.baseline]
            self._baselines = chosen_baselines(problems, baselines)
            self._choices = self._report_choices(problems, variants)
            self._columns = columns_text(self.experiment.columns)
            self._overrides, self._renamed = overrides_in(config), config.get("report_as")
            if self._renamed in config["experiments"].keys() - {self.experiment.name}:
                raise InputError(f"report_as: {self._renamed!r} is the name of another experiment")
        self.keep_older = bool(config.get("keep_older_runs"))
        self._by_name = {cell.job.name: cell for cell in self.cells}
        folders = {Path(cell.job.record).parent.parent for cell in self.cells}
        if check_files:
            set_aside_truncated(_records_in(folders))
        unmade = [cell for cell in self._by_name.values() if not Path(cell.job.record).exists()]
        self.found = look_up(unmade, self.keep_older) if reuse else {}
        if check_files:
            _require_readable([cell for cell in unmade if not self._reused(cell)])
            _warn_if_trivial(self.cells)
        self.partial = bool(config.get("partial"))
        self.name = (self._renamed or self.experiment.name) + ("-partial" if self.partial else "")
        self.rows = [self._row(cell) for cell in self.cells]
        all_reused = [found for found in self.found.values() if isinstance(found, ReusedRecord)]
        # The check of all runs also reads the instances' other records.
        planned = {cell.job.record for cell in self.cells}
        others = sorted(set(map(str, _records_in(folders))) - planned)
        state = json.dumps([self.rows, all_reused, others, report_fingerprint()])
        self.digest = hashlib.sha256(state.encode()).hexdigest()[:16]
        self.stages = ReportStages(self.name, self.digest)
        # A proof has the time limit again, and checking it may take a few times that.
        limits = 6 if self.experiment.certificates else 1
        self.minutes = math.ceil(limits * self.experiment.time_limit / 60) + _EXTRA_MINUTES
        self.megabytes = math.ceil(self.experiment.memory_limit) + _EXTRA_MB

    def required_records(self) -> list[str]:
        """Those that no other record stands in for."""
        cells = [] if self.partial else self._by_name.values()
        return [cell.job.record for cell in cells if not self._reused(cell)]

    def announcement(self) -> str:
        text = describe(len(self._by_name), list(self.found.values()), self.partial)
        replaced = not Path(self.stages.mark("collect")).exists()
        at_risk = Path("results", self.name, "records.parquet").exists()
        if self._overrides and replaced and at_risk and not (self._renamed or self.partial):
            text += (
                f"\npcarb: with {' and '.join(self._overrides)} overridden, this replaces all "
                f"tables and figures in results/{self.name} and figures/{self.name}. No run is "
                "lost. To keep them too, add report_as=NAME to --config."
            )
        return text

    def settings_text(self) -> str:
        """For an archive, which must know what --config has changed."""
        usual = asdict(Experiment(name="", instances=[], models=[]))
        own = {
            key: value
            for key, value in asdict(self.experiment).items()
            if json.dumps(value) != json.dumps(usual[key])  # a list equals its tuple
        }
        about = {"experiment": own.pop("name"), "overrides": sorted(self._overrides)}
        return json.dumps(about | {"settings": own}, indent=1) + "\n"

    def cell(self, name: str) -> GridCell:
        if name not in self._by_name:
            raise InputError(f"{name} is no job of this plan: has the config or the code changed?")
        return self._by_name[name]

    def a_job_of_each_instance(self) -> dict[str, str]:
        jobs = {cell.source.name: cell.job for cell in self.cells}
        return {name: job.to_json() for name, job in jobs.items()}

    def downloads(self, name: str) -> list[str]:
        """A finished job asks for none, so that clearing the downloads never repeats it."""
        cell = self._by_name.get(name)
        needed = cell and cell.source.downloaded and not Path(cell.job.record).exists()
        return [str(cell.source.path)] if cell and needed else []

    def _row(self, cell: GridCell) -> dict[str, Any]:
        reused = self._reused(cell)
        missing = self.partial and not Path(cell.job.record).exists()
        return {
            "record": reused.record if reused else None if missing else cell.job.record,
            "experiment": self.name,
            "group": cell.source.group,
            "instance": cell.source.name,
            "problem": cell.problem,
            "model": cell.label,
            "base_model": cell.job.model,
            "relaxation": cell.job.settings.relaxation,
            "time_limit": cell.job.settings.time_limit,
            "memory_limit": cell.job.settings.memory_limit,
            "gap_limit": cell.job.settings.gap,
            "seed": cell.job.settings.seed,
            "older_code": bool(reused and reused.older),
            "baseline": cell.label in self._baselines,
            "table_columns": self._columns,
            "report": self._choices,
            "sweep": cell.variant.sweep,
            "swept": json.dumps(cell.variant.values) if cell.variant.sweep else None,
            "values": _values_of(cell),
        }

    def _report_choices(self, labels: Iterable[str], variants: Mapping[str, Variant]) -> str:
        experiment, known = self.experiment, {*model_names(), *variants, *labels}
        choices = ReportOptions(**experiment.report, group_by=experiment.group_by)
        known |= {variant.sweep for variant in variants.values() if variant.sweep}
        with errors_naming("report"):
            named = [*choices.names, *choices.latex_names, *choices.order]
            require_known("model", named, sorted(known))
        choices.display_names({cell.label: cell.variant.sweep for cell in self.cells})
        columns = {column for cell in self.cells for column in _values_of(cell)}
        for key in experiment.group_by:
            group_column(key, columns)
        return choices.text

    def _reused(self, cell: GridCell) -> ReusedRecord | None:
        found = self.found.get(cell.job.name)
        return found if isinstance(found, ReusedRecord) else None


def _values_of(cell: GridCell) -> dict[str, Any]:
    """By the columns that they get. A generator's size is the record's."""
    made = {key: value for key, value in cell.source.values.items() if key != "size"}
    parts = ("generator", made), ("option", cell.variant.values)
    return {value_column(kind, key): value for kind, own in parts for key, value in own.items()}


def _records_in(folders: set[Path]) -> list[Path]:
    return [file for folder in folders for file in folder.glob("*/*.parquet")]


def _warn_if_trivial(cells: list[GridCell]) -> None:
    """Of the public files, which are not read until their jobs begin."""
    written = {cell.job.checksum for cell in cells if cell.job.convention == "as-written"}
    if trivial := [
        entry for entry in catalog() if entry.checksum in written and not entry.comparable
    ]:
        warn(
            f"read as written, {len(trivial)} of the public files have the optimum 0, such as "
            f"{trivial[0].name}; the paper's experiments need convention=benchmark"
        )


def _require_readable(cells: list[GridCell]) -> None:
    """Refuse a broken file once, now, and not in each of its jobs."""
    for job in {cell.source.name: cell.job for cell in cells}.values():
        if not entry_with(job.checksum) and Path(job.file).exists():
            job.read()
