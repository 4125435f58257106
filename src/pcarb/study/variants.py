"""A model under a label of its own, with its own options, SCIP parameters and seed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pcarb.formats.text import naming
from pcarb.problem.errors import InputError
from pcarb.runner.registry import model_names

LOCAL_CONFIG = Path("config.yaml")


@dataclass(frozen=True)
class Variant:
    model: str
    seed: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    scip_parameters: Mapping[str, Any] = field(default_factory=dict)


def variants_in(config: Mapping[str, Any]) -> dict[str, Variant]:
    variants = {label: Variant(**entry) for label, entry in (config.get("variants") or {}).items()}
    for label in variants.keys() & set(model_names()):
        raise InputError(f"the variant {label!r} has the name of a model; give it another")
    return variants


def local_variants() -> dict[str, Variant]:
    """Those of the study in the working directory, if it is one."""
    from pcarb.study.config import read_config  # slow to load, and a plain solve needs none

    if not (LOCAL_CONFIG.is_file() and Path("Snakefile").is_file()):
        return {}
    config = read_config(LOCAL_CONFIG)
    with naming(LOCAL_CONFIG):
        return variants_in(config)


def local_variant(label: str) -> Variant:
    if label in model_names():
        return Variant(label)
    return local_variants().get(label, Variant(label))
