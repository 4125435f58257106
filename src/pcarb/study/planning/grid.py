"""The jobs of an experiment: instance x model x relaxation x seed."""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

from pcarb.formats.file_names import format_of
from pcarb.problem.errors import unknown
from pcarb.problem.solution import PCMCA, PCMCA_WT
from pcarb.runner.registry import STUDY_FOLDER, Model, find_model, model_names
from pcarb.runner.settings import Settings
from pcarb.study.config.experiment import Experiment
from pcarb.study.config.sweeps import count, require_few
from pcarb.study.config.variants import Variant, labels_for
from pcarb.study.instances.generated import choices_of
from pcarb.study.instances.selection import InstanceSource, Selector, select_instances, with_tables
from pcarb.study.jobs.fingerprint import (
    CodeHashes,
    ModelFingerprints,
    package_fingerprint,
    source_fingerprint,
)
from pcarb.study.jobs.job import Job


@dataclass(frozen=True)
class GridCell:
    """A job's place in the experiment's tables."""

    label: str
    problem: str
    default_options: Mapping[str, Any]
    source: InstanceSource
    job: Job
    variant: Variant


def grid_cells(
    experiment: Experiment, variants: Mapping[str, Variant], public_folder: Path | None
) -> Iterator[GridCell]:
    labels = list(
        dict.fromkeys(own for name in experiment.models for own in labels_for(name, variants))
    )
    runs_on_each = len(labels) * len(experiment.relaxations) * len(experiment.seeds)
    generators = (choices_of(entry) for entry in experiment.instances if not isinstance(entry, str))
    require_few(runs_on_each * sum(map(count, generators)), "the experiment")
    sources = with_tables(
        select_instances(experiment.instances, public_folder), experiment.tables_of
    )
    if any(variants.get(label, Variant(label)).sweep for label in labels):
        require_few(runs_on_each * len(sources), "the experiment")
    sources_of = {
        problem: _among(sources, experiment.subset_for(problem), public_folder)
        for problem in (PCMCA, PCMCA_WT)
    }
    known, find = dict.fromkeys([*model_names(), *variants]), cache(find_model)
    package, hashes = package_fingerprint(), ModelFingerprints()
    fingerprints = cache(
        lambda on_scip, *files: (
            hashes.of(*files, on_scip=on_scip),
            source_fingerprint(package, *files),
        )
    )
    for label in labels:
        if label not in known and not (STUDY_FOLDER / f"{label}.py").exists():
            raise unknown("model", label, known)
        variant = variants.get(label, Variant(label))
        model = find(variant.model)
        for settings in _settings(experiment, variant, model):
            code, text = fingerprints(model.is_on_scip(settings), *model.files(settings))
            for source in sources_of[model.problem]:
                job = _job(experiment, source, model.name, code, settings)
                job = replace(job, source=text)
                yield GridCell(label, model.problem, model.options, source, job, variant)


def _among(
    sources: list[InstanceSource], subset: list[Selector] | None, public_folder: Path | None
) -> list[InstanceSource]:
    if subset is None:
        return sources
    names = {source.name for source in select_instances(subset, public_folder)}
    return [source for source in sources if source.name in names]


def _settings(experiment: Experiment, variant: Variant, model: Model) -> Iterator[Settings]:
    levels = [level for level in experiment.relaxations if level in model.relaxations]
    if not levels:
        print(f"pcarb: {model.name} has none of the chosen levels and is left out", file=sys.stderr)
    plain = experiment.plain_scip and model.build is not None
    for level, seed in product(
        levels, experiment.seeds if variant.seed is None else [variant.seed]
    ):
        settings = Settings(
            relaxation=level,
            time_limit=experiment.time_limit,
            memory_limit=experiment.memory_limit,
            seed=seed,
            options=variant.options,
            scip_parameters=variant.scip_parameters,
            start=variant.start,
            gap=experiment.gap,
            threads=model.most_threads(experiment.threads),
            plain_scip=plain if variant.plain_scip is None else variant.plain_scip,
        )
        model.require_accepts(settings)
        yield settings


def _job(
    experiment: Experiment, source: InstanceSource, model: str, code: CodeHashes, settings: Settings
) -> Job:
    # A convention that does not apply to the file stays out of the record's name.
    applies = experiment.convention == "benchmark" and format_of(source.path) in ("tsplib", None)
    return Job(
        file=str(source.path),
        instance=source.name,
        checksum=experiment.reading.checksum(source.checksum, source.path, source.vertices),
        convention="benchmark" if applies else "as-written",
        cost_seed=experiment.cost_seed if applies else 0,
        model=model,
        code=code,
        settings=settings,
        reading=experiment.reading,
        certifies=experiment.certificates and settings.relaxation == "ip",
        precedences=str(source.precedences) if source.precedences else None,
        vertices=str(source.vertices) if source.vertices else None,
    )
