"""Undo YAML's guesses: a folder called 100 is text, and 1e3 is a number."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

_NAMING = {
    *("instances", "pcmca_instances", "waiting_time_instances", "public_folder", "root"),
    *("cost_column", "from_column", "to_column", "ignore_columns", "precedences"),
    *("vertices", "vertex_column", "priority_column", "serve_column", "crs", "layer"),
    *("experiment", "report_as", "models", "baseline", "model", "start", "group_by", "order"),
}
_NUMERIC = {
    "threads",
    "time_limit",
    "memory_limit",
    "seed",
    "seeds",
    "cost_seed",
    "start_share",
    "gap",
    "tolerance",
}
_FREE = {"options", "scip_parameters"}
_LABELLED = {"experiments", "variants"}
_WHOLE = re.compile(r"\s*[+-]?\d{1,18}\s*")
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.IGNORECASE)


class _TextLoader(yaml.SafeLoader):
    """A YAML loader that reads every value as text, but still merges what << refers to."""


_TextLoader.yaml_implicit_resolvers = {"<": yaml.SafeLoader.yaml_implicit_resolvers["<"]}


def typed_text(files: Iterable[Path], arguments: Iterable[str] = ()) -> dict[str, Any]:
    """A config as it was typed, from its files and then the KEY=VALUE arguments."""
    typed: dict[str, Any] = {}
    for file in files:
        with suppress(OSError, ValueError, TypeError, AttributeError, yaml.YAMLError):
            for key, value in yaml.load(file.read_bytes(), _TextLoader).items():
                merges = key in _LABELLED and isinstance(typed.get(key), dict)
                typed[key] = typed[key] | value if merges else value
    return typed | {key: text for key, _, text in (a.partition("=") for a in arguments)}


def as_meant(config: Mapping[Any, Any], typed: Any) -> dict[Any, Any]:
    typed = typed if isinstance(typed, Mapping) else {}
    return {key: _value(key, value, typed.get(key)) for key, value in config.items()}


def option_value(text: str) -> Any:
    """As it would be read in a config."""
    try:
        value = yaml.safe_load(text)
    except yaml.YAMLError:
        return text
    return (
        _option(value)
        if isinstance(value, bool | int | float | str | list) or text == "null"
        else text
    )


def _option(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_option, value))
    return _number(value) if "e" in str(value).lower() else value


def _value(key: Any, value: Any, typed: Any) -> Any:
    if key in _LABELLED and isinstance(value, Mapping):
        texts = typed if isinstance(typed, Mapping) else {}
        labels = {label: _text(label, *texts) for label in value}
        return {
            labels[label]: as_meant(own, texts.get(labels[label]))
            if isinstance(own, Mapping)
            else own
            for label, own in value.items()
        }
    if key in _FREE and isinstance(value, Mapping):
        return {name: _option(own) for name, own in value.items()}
    if key in ("sweep", "report") and isinstance(value, Mapping):
        return as_meant(value, typed)
    if key in ("where", "names", "latex_names") and isinstance(value, Mapping):
        texts = typed if isinstance(typed, Mapping) else {}
        titles = {title: _text(title, *texts) for title in value}
        return {titles[k]: _text(own, texts.get(titles[k])) for k, own in value.items()}
    if key in _NUMERIC:
        return list(map(_number, value)) if isinstance(value, list) else _number(value)
    if key in _NAMING and isinstance(value, list):
        spellings = (
            typed if isinstance(typed, list) and len(typed) == len(value) else [None] * len(value)
        )
        return list(map(_text, value, spellings))
    return _text(value, typed) if key in _NAMING else value


def _text(value: Any, *spellings: Any) -> Any:
    """The spelling that YAML or Snakemake took for this value."""
    if isinstance(value, Mapping):
        return {key: _option(own) for key, own in value.items()}  # a generator's arguments
    if value is None or isinstance(value, str | list):
        return value
    for text in spellings:
        with suppress(yaml.YAMLError, ValueError):
            if isinstance(text, str) and value in (_number(text), yaml.safe_load(text)):
                return text
    return str(value)


def _number(value: Any) -> Any:
    if isinstance(value, str) and _WHOLE.fullmatch(value):
        return int(value)
    if isinstance(value, str) and _DECIMAL.fullmatch(value):
        value = float(value)
    return int(value) if isinstance(value, float) and value.is_integer() and value < 1e18 else value
