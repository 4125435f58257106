"""Pack the study in the working directory."""

import io
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import polars as pl
import yaml

from pcarb.bundled_files import INSTANCES, WORKFLOW
from pcarb.formats.file_names import checksum, files_of, parts_of, sites_beside
from pcarb.formats.public_instances.catalog import entry_with
from pcarb.formats.text import errors_naming, replacing
from pcarb.problem.errors import InputError, held_warnings, warn
from pcarb.runner.registry import STUDY_FOLDER, find_model
from pcarb.study.archiving.portable_config import Relocation, as_run, reported_experiments
from pcarb.study.archiving.requirements import requirements_text
from pcarb.study.collecting.stages import SETTINGS_FILE
from pcarb.study.config.experiment import read_config
from pcarb.study.config.variants import LOCAL_CONFIG
from pcarb.study.jobs.fingerprint import own_files
from pcarb.study.planning.plan import StudyPlan
from pcarb.version import __version__

_FOLDERS = (STUDY_FOLDER, Path("profiles"), Path("rules"), Path("results"), Path("figures"))
# Logs name the machine's folders, and the rest is made again.
_LEFT_OUT = (".log", ".pyc", ".damaged", ".part")
_TEXT = (".csv", ".md", ".tex", ".txt", ".html", ".json")
_EARLIEST_TIME = (1980, 1, 1, 0, 0, 0)


def pack_study(output: Path, with_hosts: bool = True) -> int:
    """Returns the number of files. The same study gives the same bytes."""
    if not (LOCAL_CONFIG.is_file() and Path("Snakefile").is_file()):
        raise InputError("this folder is no study: it lacks a Snakefile or a config.yaml")
    original = read_config(LOCAL_CONFIG)
    config, plans = _with_plans(as_run(original))
    places, jobs = Relocation(), [cell.job for plan in plans for cell in plan.cells]
    portable = places.config(config)
    models = sorted(
        {
            file
            for job in {(j.model, j.settings.start_text): j for j in jobs}.values()
            for file in find_model(job.model).files(job.settings)
        }
    )
    files = {file: file for file in _study_files()}
    files |= {
        places.place(file): file for file in (*_instance_files(plans), *_model_sources(models))
    }
    texts = {
        "README.md": _readme(plans),
        "requirements.txt": requirements_text(
            models, ["pyogrio"] * any(j.file.lower().endswith((".gpkg", ".shp")) for j in jobs)
        ),
        "public-files.sha256": _public_checksums(plans),
        "Snakefile": _snakefile(),
        "config.yaml": LOCAL_CONFIG.read_text()
        if portable == original
        else yaml.safe_dump(portable, sort_keys=False, allow_unicode=True),
    }
    hidden = {f"{Path.cwd()}/": "", **{f"{old}/": f"{new}/" for old, new in places.folders.items()}}
    with (
        errors_naming(output),
        replacing(output) as scratch,
        zipfile.ZipFile(scratch, "w") as archive,
    ):
        contents = {
            name.as_posix(): file
            for name, file in files.items()
            if file.resolve() != output.resolve()
        }
        for name in sorted(contents.keys() | {name for name in texts if texts[name]}):
            data = (
                texts[name].encode()
                if name in texts
                else _content(contents[name], name, hidden, with_hosts)
            )
            entry = zipfile.ZipInfo(name, _EARLIEST_TIME)
            is_program = name not in texts and contents[name].stat().st_mode & 0o100
            entry.external_attr = (0o100755 if is_program else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
            if not name.endswith(".parquet") and f"{Path.cwd()}/".encode() in data:
                warn(f"{name} names this folder, {Path.cwd()}, and is packed as it is")
        return len(archive.namelist())


def _with_plans(config: dict[str, Any]) -> tuple[dict[str, Any], list[StudyPlan]]:
    """Runs that older code made count, or the unpacked study would solve them again."""
    names = [name for name in reported_experiments() if name in config["experiments"]]

    def planned(config: Mapping[str, Any]) -> list[StudyPlan]:
        with held_warnings("", given=False):
            return [
                StudyPlan({**config, "experiment": name})
                for name in names or [config["experiment"]]
            ]

    def undone(plans: list[StudyPlan]) -> set[str]:
        return {
            file for plan in plans for file in plan.required_records() if not Path(file).exists()
        }

    plans, lenient = planned(config), config | {"keep_older_runs": True}
    if undone(plans) and len(undone(older := planned(lenient))) < len(undone(plans)):
        config, plans = lenient, older
    if missing := undone(plans):
        warn(f"{len(missing)} runs are not done, so the unpacked study will solve them")
    return config, plans


def _study_files() -> Iterator[Path]:
    yield from Path().glob("*.smk")
    for file in (file for folder in _FOLDERS for file in folder.rglob("*")):
        is_hidden = any(part.startswith(".") or part == "__pycache__" for part in file.parts)
        is_in_config = file.match(f"results/*/{SETTINGS_FILE}")
        if file.is_file() and not (is_hidden or is_in_config) and file.suffix not in _LEFT_OUT:
            yield file


def _instance_files(plans: Iterable[StudyPlan]) -> Iterator[Path]:
    """The user's own, with the tables that go with them."""
    for source in {cell.source.path: cell.source for plan in plans for cell in plan.cells}.values():
        is_public = source.downloaded or (
            source.path.is_file() and entry_with(checksum([source.path]))
        )
        is_ours = source.path.is_relative_to(INSTANCES / "demo")
        beside = [] if is_public or is_ours else [*files_of(source.path), sites_beside(source.path)]
        for file in filter(None, [*beside, source.precedences, source.vertices]):
            yield from (file, *parts_of(file))


def _model_sources(models: list[Path]) -> list[Path]:
    """All that the user's models consist of, but no program from outside the study."""
    return [
        file
        for file in sorted(own_files(models))
        if file.suffix == ".py" or file.is_relative_to(Path.cwd())
    ]


def _content(file: Path, name: str, hidden: Mapping[str, str], with_hosts: bool) -> bytes:
    """Results lose the machine's folders. The user's own files stay as they are, or would rerun."""
    data = file.read_bytes()
    if not name.startswith("results/") or name.startswith("results/instances/"):
        return data
    if file.suffix == ".parquet":
        return _records_without(data, hidden, with_hosts)
    for old, new in hidden.items() if file.suffix in _TEXT else ():
        data = data.replace(old.encode(), new.encode())
    return data


def _records_without(data: bytes, hidden: Mapping[str, str], with_hosts: bool) -> bytes:
    try:
        records = pl.read_parquet(data)
    except pl.exceptions.PolarsError:  # damaged, which the study that meets it will say
        return data
    plain = records.with_columns(
        pl.col(pl.String).str.replace_many(list(hidden), list(hidden.values()))
    )
    if not with_hosts and "host" in plain.columns:
        plain = plain.with_columns(host=pl.lit(None, pl.String))
    if plain.equals(records):
        return data
    plain.write_parquet(file := io.BytesIO())
    return file.getvalue()


def _snakefile() -> str:
    """That of pcarb's own repository includes a folder that an installed pcarb has too."""
    own = Path("Snakefile").read_text()
    return (WORKFLOW / "template/study.smk").read_text() if '"workflow/Snakefile"' in own else own


def _public_checksums(plans: Iterable[StudyPlan]) -> str:
    entries = {entry_with(cell.source.checksum) for plan in plans for cell in plan.cells}
    return "".join(
        sorted(f"{own.checksum}  downloads/{own.relative_path}\n" for own in entries if own)
    )


def _readme(plans: list[StudyPlan]) -> str:
    commands = "\n".join(
        f"    snakemake --cores 2 --config experiment={plan.name}" for plan in plans
    )
    text = (WORKFLOW / "template/archive.md").read_text()
    return text.format(version=__version__, commands=commands)
