"""The reading and writing that several subcommands share."""

import tempfile
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from uuid import uuid4

from pcarb.formats.file_names import files_of, parts_of, sites_beside
from pcarb.formats.read_options import ReadOptions
from pcarb.formats.reading.instance_file import read_instance
from pcarb.formats.solutions.plan import Plan
from pcarb.formats.solutions.solution_file import read_saved, write_plan
from pcarb.formats.text import errors_naming, write_text
from pcarb.formats.writing.instance_file import format_instance
from pcarb.problem.errors import InputError, warn
from pcarb.problem.instance import Instance


def instance_from(args: Namespace, **saved: Any) -> Instance:
    """`saved` has arguments of `read_instance` for the flags that are not given."""
    names = ("precedences", "vertices", "convention", "cost_seed", *vars(ReadOptions()))
    given: dict[str, Any] = {name: getattr(args, name, None) for name in names} | {
        "undirected": args.undirected or None,
        "reachable_only": args.reachable_only or None,
        "ignore_columns": args.ignore_column,
        "where": assignments(args.where, "--where takes COLUMN=VALUE") or None,
    }
    return read_instance(args.file, **saved | {k: v for k, v in given.items() if v is not None})


def plan_from(args: Namespace) -> Plan:
    """The instance is read as it was when the solution was saved, unless flags say otherwise."""
    saved = read_saved(args.solution)
    reading = {**saved.reading, "convention": saved.convention, "cost_seed": saved.cost_seed}
    for option in ("precedences", "vertices"):
        if name := reading.pop(option, None):
            places = (
                args.file.parent / name,
                *(f.with_name(Path(name).name) for f in (args.file, args.solution)),
            )
            reading[option] = next((place for place in places if place.is_file()), None)
    was_beside = "precedences" not in saved.reading and files_of(args.file)[1:]
    if saved.added_precedences and not (
        args.precedences or was_beside or reading.get("precedences")
    ):
        warn(f"the table of precedences is not here, so those saved in {args.solution} are used")
        reading["precedences"] = saved.added_precedences
    instance = instance_from(args, **reading)
    return Plan(instance, saved.matched_to(instance), saved.claims)


def require_writable(output: Path, args: Namespace) -> None:
    """Fail before a long solve, not after it."""
    with errors_naming(output):
        if output.is_dir():
            raise InputError("the output is a folder")
        if output.exists() and any(output.samefile(file) for file in _inputs(args)):
            raise InputError("the output would overwrite the instance")
        output.parent.mkdir(parents=True, exist_ok=True)
        if not output.exists():
            output.touch()
            output.unlink()


@contextmanager
def keeping_if_unwritten(plan: Plan) -> Iterator[None]:
    """If the block cannot write its file, the tree goes into the temporary folder."""
    try:
        yield
    except InputError as error:
        spare = Path(tempfile.gettempdir(), f"pcarb-tree-{uuid4().hex[:8]}.json")
        try:
            write_plan(plan, spare)
        except InputError:
            raise error from None
        raise InputError(f"{error}; the tree is kept in {spare}") from None


def save_instance(instance: Instance, path: Path, force: bool) -> None:
    texts = format_instance(instance, path)
    for file in texts:
        if file.exists() and not force:
            raise InputError(f"{file} exists; --force overwrites it")
    for file, text in texts.items():
        write_text(file, text)
    for file in texts:
        print(f"wrote {file}")


def model_settings(args: Namespace) -> list[dict[str, Any]]:
    """The options, and the SCIP parameters."""
    from pcarb.study.config.yaml_values import option_value  # slow to load

    usages = "--option takes KEY=VALUE", "--scip-parameter takes NAME=VALUE"
    return [
        {key: option_value(text) for key, text in assignments(texts, usage).items()}
        for texts, usage in zip((args.option, args.scip_parameter), usages, strict=True)
    ]


def assignments(texts: Sequence[str] | None, usage: str) -> dict[str, str]:
    parts = [text.partition("=") for text in texts or ()]
    for key, equals, _ in parts:
        if not equals:
            raise InputError(f"{usage}, not {key!r}")
    return {key.strip(): value.strip() for key, _, value in parts}


def _inputs(args: Namespace) -> list[Path]:
    files = [args.file, args.precedences] if args.precedences else files_of(args.file)
    files += [*parts_of(args.file), args.vertices or sites_beside(args.file)]
    return [file for file in files if file and file.exists()]
