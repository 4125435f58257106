"""The reading and writing that several subcommands share."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from pcarb.formats.file_names import files_of
from pcarb.formats.instance_file import read_instance
from pcarb.formats.instance_writing import format_instance
from pcarb.formats.solution_file import read_saved
from pcarb.formats.text import naming, write_text
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution


def instance_from(args: Namespace, convention: str = "as-written", cost_seed: int = 0) -> Instance:
    return read_instance(
        args.file,
        precedences=args.precedences,
        root=args.root,
        convention=args.convention or convention,
        cost_seed=cost_seed if args.cost_seed is None else args.cost_seed,
        undirected=args.undirected,
        cost_column=args.cost_column,
        from_column=args.from_column,
        to_column=args.to_column,
        ignore_columns=args.ignore_column or (),
        where=assignments(args.where, "--where takes COLUMN=VALUE"),
    )


def instance_and_solution(args: Namespace) -> tuple[Instance, Solution]:
    """The instance is read as it was when the solution was saved, unless flags say otherwise."""
    saved = read_saved(args.solution)
    instance = instance_from(args, saved.convention, saved.cost_seed)
    return instance, saved.matched_to(instance)


def require_writable(args: Namespace) -> None:
    """Fail before a long solve, not after it."""
    output: Path = args.output
    with naming(output):
        if output.is_dir():
            raise InputError("the output is a folder")
        if output.exists() and any(output.samefile(file) for file in _inputs(args)):
            raise InputError("the output would overwrite the instance")
        output.parent.mkdir(parents=True, exist_ok=True)
        if not output.exists():
            output.touch()
            output.unlink()


def save_instance(instance: Instance, path: Path, force: bool) -> None:
    texts = format_instance(instance, path)
    for file in texts:
        if file.exists() and not force:
            raise InputError(f"{file} exists; --force overwrites it")
    for file, text in texts.items():
        write_text(file, text)
        print(f"wrote {file}")


def assignments(texts: Sequence[str] | None, usage: str) -> dict[str, str]:
    parts = [text.partition("=") for text in texts or ()]
    for key, equals, _ in parts:
        if not equals:
            raise InputError(f"{usage}, not {key!r}")
    return {key.strip(): value.strip() for key, _, value in parts}


def _inputs(args: Namespace) -> list[Path]:
    return [args.file, args.precedences] if args.precedences else files_of(args.file)
