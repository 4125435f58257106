"""config.yaml: validated against its schema, and resolved into the chosen experiment."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from pcarb.bundled_files import WORKFLOW
from pcarb.formats.read_options import ReadOptions
from pcarb.formats.text import at_line, errors_naming, read_text
from pcarb.problem.errors import InputError, unknown, warn
from pcarb.problem.solution import PCMCA, PCMCA_WT
from pcarb.study.config.yaml_values import as_meant, typed_text

_SUBSETS = {PCMCA: "pcmca_instances", PCMCA_WT: "waiting_time_instances"}
INSTANCE_LISTS = ("instances", *_SUBSETS.values())
_LISTS = (
    *(*INSTANCE_LISTS, "models", "relaxations"),
    *("columns", "baseline", "ignore_columns", "group_by"),
)
_SWITCHES = (
    "partial",
    "keep_older_runs",
    "undirected",
    "reachable_only",
    "plain_scip",
    "certificates",
)


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """The instances, models and settings of one experiment. config.yaml explains each."""

    name: str
    instances: list[Any]
    models: list[str]
    pcmca_instances: list[Any] | None = None
    waiting_time_instances: list[Any] | None = None
    relaxations: tuple[str, ...] = ("ip",)
    time_limit: float = 60
    memory_limit: float = 4000
    gap: float | None = None
    threads: int = 1
    plain_scip: bool = False
    certificates: bool = False
    seeds: Sequence[int] = (0,)
    convention: str = "as-written"
    cost_seed: int = 0
    root: str | list[str] | None = None
    undirected: bool = False
    cost_column: str | None = None
    from_column: str | None = None
    to_column: str | None = None
    ignore_columns: Sequence[str] = ()
    where: Mapping[str, Any] = field(default_factory=dict)
    vertex_column: str | None = None
    priority_column: str | None = None
    serve_column: str | None = None
    reachable_only: bool = False
    tolerance: float = 0.0
    crs: str | None = None
    layer: str | None = None
    precedences: str | None = None
    vertices: str | None = None
    baseline: Sequence[str] = ()
    columns: Sequence[str] | None = None
    group_by: Sequence[str] = ()
    report: Mapping[str, Any] = field(default_factory=dict)

    @property
    def reading(self) -> ReadOptions:
        return ReadOptions(**{own.name: getattr(self, own.name) for own in fields(ReadOptions)})

    def subset_for(self, problem: str) -> list[Any] | None:
        """None stands for all instances."""
        subset: list[Any] | None = getattr(self, _SUBSETS[problem])
        return subset

    def tables_of(self, network: str) -> list[Path | None]:
        """Of its precedences and of its vertices. None leaves it to the file beside the network."""
        return [
            Path(pattern.replace("{name}", network)).expanduser() if pattern else None
            for pattern in (self.precedences, self.vertices)
        ]


def read_config(path: Path) -> dict[str, Any]:
    with errors_naming(path):
        try:
            return validated(yaml.safe_load(read_text(path)), typed_text([path]))
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            cause = f"this is not YAML: {getattr(error, 'problem', error)}"
            raise at_line(mark.line + 1 if mark else 1, cause) from None


def validated(config: Any, typed: Any = None) -> dict[str, Any]:
    """The config, with the shorthands of the command line spelled out.

    `typed` is the same config with all its values as the text that was typed.
    """
    if not isinstance(config, Mapping):
        raise InputError("the config must be a mapping of keys to values")
    result = {key: _spelled_out(key, value) for key, value in as_meant(config, typed).items()}
    errors = jsonschema.Draft202012Validator(_schema()).iter_errors(result)
    # A mistyped key explains a missing one, so it comes first.
    error = min(errors, key=lambda error: error.validator != "additionalProperties", default=None)
    if error is not None:
        place = ".".join(map(str, error.absolute_path))
        cause: object = error.message
        if error.validator == "additionalProperties":
            known = error.schema["properties"]
            cause = unknown("key", next(key for key in error.instance if key not in known), known)
        elif "propertyNames" in error.schema_path or error.validator == "pattern":
            cause = f"the name {error.instance!r} cannot be used: {error.schema['description']}"
        raise InputError(f"{place}: {cause}" if place else str(cause))
    return result


def chosen_experiment(config: Mapping[str, Any], cores: int | None = None) -> Experiment:
    """Settings at the top level, where `--config` puts them, override the experiment's own.

    `cores` are those that the workflow was given, if that is known.
    """
    name = config["experiment"]
    if name not in config["experiments"]:
        raise unknown("experiment", name, config["experiments"])
    settings = _settings_in(config["experiments"][name]) | overrides_in(config)
    for subset in _SUBSETS.values():
        if config.get("instances") is not None and config.get(subset) is None:
            settings.pop(subset, None)
    # An override may leave out the model that the experiment has as its baseline.
    if config.get("models") is not None and config.get("baseline") is None:
        settings["baseline"] = [m for m in settings.get("baseline", ()) if m in settings["models"]]
    own_report = config["experiments"][name].get("report", {})
    settings["report"] = {**config.get("report", {}), **own_report}
    if settings.get("threads") == "all":
        if not cores:
            raise InputError("threads: all stands for the number after --cores, so give one")
        settings["threads"] = cores
    if settings.get("threads", 1) > (cores or math.inf):
        raise InputError(f"threads: a solve takes {settings['threads']}, but --cores is {cores}")
    experiment = Experiment(name=name, **settings)
    if not math.isfinite(experiment.time_limit + experiment.memory_limit):
        raise InputError("time_limit and memory_limit must be finite")
    return experiment


def with_threads(config: dict[str, Any], reserved: object) -> dict[str, Any]:
    """In a study with threads, a solve uses as many as --set-threads has `reserved` for it."""
    if reserved is None:
        return config
    own = config["experiments"].get(config["experiment"], {})
    if (config.get("threads") or own.get("threads") or 1) == 1:
        if reserved != 1:
            warn("--set-threads only reserves cores here; to use them, add threads=N to --config")
        return config
    if not isinstance(reserved, int):
        raise InputError(f"threads: --set-threads must give a solve a number, not {reserved!r}")
    return config | {"threads": reserved}


def overrides_in(config: Mapping[str, Any]) -> dict[str, Any]:
    """The settings at the top level that differ from the chosen experiment's own."""
    own = _settings_in(config["experiments"][config["experiment"]])
    asked = {key: value for key, value in _settings_in(config).items() if key != "report"}
    return {key: value for key, value in asked.items() if own.get(key) != value}


@cache
def _schema() -> Any:
    loader = yaml.CSafeLoader if yaml.__with_libyaml__ else yaml.SafeLoader
    return yaml.load((WORKFLOW / "schemas" / "config.schema.yaml").read_text(), loader)


def _settings_in(entry: Mapping[str, Any]) -> dict[str, Any]:
    settings = {f.name: entry[f.name] for f in fields(Experiment) if entry.get(f.name) is not None}
    if entry.get("seed") is not None:
        if "seeds" in settings:
            raise InputError("give either seed or seeds, not both")
        settings["seeds"] = [entry["seed"]]
    if isinstance(settings.get("baseline"), str):
        settings["baseline"] = [settings["baseline"]]
    return settings


def _spelled_out(key: str, value: Any) -> Any:
    if key == "seeds" and isinstance(value, int | str | list):
        parts = value if isinstance(value, list) else str(value).split(",")
        return [int(part) if str(part).strip().isdecimal() else part for part in parts]
    if key in _LISTS and isinstance(value, str):
        return [value] if Path(value).exists() else [part.strip() for part in value.split(",")]
    if key in _SWITCHES and isinstance(value, str):
        return {"true": True, "false": False}.get(value.lower(), value)
    return value
