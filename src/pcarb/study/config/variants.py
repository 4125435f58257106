"""A model under a label of its own, with its own options, settings of SCIP, seed and start."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pcarb.formats.text import errors_naming
from pcarb.problem.errors import InputError, unknown
from pcarb.reports.options import sweep_label
from pcarb.runner.registry import model_names
from pcarb.runner.settings import Heuristic
from pcarb.study.config.sweeps import combinations

LOCAL_CONFIG = Path("config.yaml")


@dataclass(frozen=True)
class Variant:
    """A model with the options, SCIP parameters, seed and start that a config gives it."""

    model: str
    seed: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    scip_parameters: Mapping[str, Any] = field(default_factory=dict)
    start: Heuristic | None = None
    plain_scip: bool | None = None
    # The sweep that it is part of, and its own values in that.
    sweep: str | None = None
    values: Mapping[str, Any] = field(default_factory=dict)

    def settings(
        self,
        options: Mapping[str, Any] | None = None,
        scip_parameters: Mapping[str, Any] | None = None,
        seed: int | None = None,
        start: Any = None,
        plain_scip: bool | None = None,
    ) -> dict[str, Any]:
        """Arguments for a solve. Those that are given come first."""
        return {
            "options": {**self.options, **(options or {})},
            "scip_parameters": {**self.scip_parameters, **(scip_parameters or {})},
            "seed": (self.seed or 0) if seed is None else seed,
            "start": self.start if start is None else start,
            "plain_scip": bool(self.plain_scip) if plain_scip is None else plain_scip,
        }


def variants_in(config: Mapping[str, Any]) -> dict[str, Variant]:
    """A sweep gives one for each combination, with a label such as rounds[maxrounds=5]."""
    entries, variants = config.get("variants") or {}, dict[str, Variant]()
    if taken := entries.keys() & set(model_names()):
        raise InputError(f"the variant {min(taken)!r} has the name of a model; give it another")
    for label, entry in entries.items():
        plain = _variant(label, entries)
        for own, variant in (
            _swept(label, plain, entry["sweep"]) if "sweep" in entry else [(label, plain)]
        ):
            if variants.setdefault(own, variant) is not variant:
                raise InputError(f"two variants have the label {own!r}")
    return variants


def labels_for(name: str, variants: Mapping[str, Variant]) -> list[str]:
    """Those of the sweep so called, or else the name itself."""
    return [label for label, variant in variants.items() if variant.sweep == name] or [name]


def _swept(label: str, plain: Variant, sweep: Mapping[str, Any]) -> Iterator[tuple[str, Variant]]:
    choices = {(kind, key): values for kind, own in sweep.items() for key, values in own.items()}
    for chosen in combinations(choices, f"variants.{label}.sweep"):
        changed = {kind: dict(getattr(plain, kind)) for kind in sweep}
        for (kind, key), value in chosen.items():
            changed[kind][key] = value
        values = {str(key): value for (_, key), value in chosen.items()}
        yield sweep_label(label, values), replace(plain, sweep=label, values=values, **changed)  # type: ignore[arg-type]


def _variant(label: str, entries: Mapping[str, Mapping[str, Any]]) -> Variant:
    fields = {key: value for key, value in entries[label].items() if key != "sweep"}
    share = fields.pop("start_share", Heuristic.share)
    if name := fields.get("start"):
        if name not in (known := [*model_names(), *entries]):
            raise InputError(f"variants.{label}.start: {unknown('model', name, known)}")
        source = entries.get(name, {"model": name})
        if key := min(source.keys() - {"model", "options"}, default=None):
            raise InputError(f"variants.{label}.start: {name!r} sets {key}, which a start cannot")
        fields["start"] = Heuristic(source["model"], source.get("options", {}), share)
    return Variant(**fields)


def local_variants() -> dict[str, Variant]:
    """Those of the study in the working directory, if it is one."""
    from pcarb.study.config.experiment import (
        read_config,  # slow to load, and a plain solve needs none
    )

    if not (LOCAL_CONFIG.is_file() and Path("Snakefile").is_file()):
        return {}
    config = read_config(LOCAL_CONFIG)
    with errors_naming(LOCAL_CONFIG):
        return variants_in(config)


def local_variant(label: str) -> Variant:
    if label in model_names():
        return Variant(label)
    variants = local_variants()
    if (labels := labels_for(label, variants)) != [label]:
        raise InputError(f"{label!r} is a sweep; choose one of its variants, such as {labels[0]!r}")
    return variants.get(label, Variant(label))
