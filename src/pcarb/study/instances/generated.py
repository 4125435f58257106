"""Instances that a config asks a generator for."""

import hashlib
import inspect
from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any

from pcarb.formats.file_names import slug
from pcarb.formats.text import errors_naming
from pcarb.problem.errors import InputError, require_known, unknown
from pcarb.problem.instance import Instance
from pcarb.reports.options import value_text
from pcarb.study.config.sweeps import SweptValues, combinations

GENERATED = Path("results/instances")
# In an instance's name, which has the size and the seed, and whatever else is not at its default.
_LETTERS = {"size": "n", "precedence_density": "d", "precedences": "r", "seed": "s"}


def choices_of(entry: Mapping[str, Any]) -> SweptValues:
    """A range of costs is a list itself, so only a list of lists sweeps it."""

    def listed(key: str, value: Any) -> list[Any]:
        is_one = not isinstance(value, list) or (
            key == "cost_range" and not any(isinstance(item, list) for item in value)
        )
        return [value] if is_one else list(value)

    return {key: listed(key, value) for key, value in entry.items() if key != "generate"}


def generated_instances(entry: Mapping[str, Any]) -> Iterator[tuple[str, Path, dict[str, Any]]]:
    """Each one's name, file and arguments. A file is written once, and kept."""
    kind, generators = entry["generate"], _generators()
    if kind not in generators:
        raise unknown("generator", kind, generators)
    make, choices = generators[kind], choices_of(entry)
    known = inspect.signature(make).parameters
    with errors_naming(f"generate: {kind}"):
        require_known("argument", choices, known)
        for key in known.keys() - choices.keys():
            if known[key].default is inspect.Parameter.empty:
                raise InputError(f"give its {key}")
        usual = {key: parameter.default for key, parameter in known.items()}
        ordered = {key: _in_order(choices[key]) for key in known if key in choices}
        for arguments in combinations(ordered, "it"):
            name = _name(kind, usual | arguments, usual)
            file = GENERATED / _code_hash() / f"{slug(name)[:60]}-{_hash(name.encode())}.json"
            if not file.exists():
                _write(make, arguments, file)
            yield name, file, {"seed": 0} | arguments


def _in_order(values: list[Any]) -> list[Any]:
    return sorted(values) if all(isinstance(value, int | float) for value in values) else values


def _name(kind: str, arguments: Mapping[str, Any], usual: Mapping[str, Any]) -> str:
    """It stays the same when values or arguments are added, so that its runs are kept."""
    texts = {key: value_text(value) for key, value in arguments.items()}
    shown = [key for key in texts if key != "seed" and texts[key] != value_text(usual[key])]
    return "-".join(
        [kind, *(_LETTERS.get(key, f"{key}=") + texts[key] for key in [*shown, "seed"])]
    )


def _write(make: Callable[..., Instance], arguments: Mapping[str, Any], file: Path) -> None:
    from pcarb.formats.writing.instance_file import write_instance

    try:
        write_instance(make(**arguments), file)
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(f"the arguments {arguments} cannot be used: {error}") from None


def _generators() -> dict[str, Callable[..., Instance]]:
    from pcarb.generators.feeder import feeder_instance
    from pcarb.generators.plane import plane_instance
    from pcarb.generators.random import random_instance
    from pcarb.generators.sat import SatReduction, random_formula
    from pcarb.generators.steiner import SteinerReduction, random_points

    def sat(variables: int = 5, clauses: int = 15, seed: int = 0) -> Instance:
        return SatReduction(random_formula(variables, clauses, seed)).instance

    def steiner(points: int = 5, span: int = 100, seed: int = 0) -> Instance:
        return SteinerReduction(random_points(points, span, seed)).instance

    planes = {shape: partial(plane_instance, shape=shape) for shape in ("town", "grid")}
    return {
        "random": random_instance,
        **planes,
        "feeder": feeder_instance,
        "sat": sat,
        "steiner": steiner,
    }


@cache
def _code_hash() -> str:
    files = sorted((Path(__file__).parents[2] / "generators").glob("*.py"))
    return _hash(b"".join(file.read_bytes() for file in files))


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:8]
