"""What the benchmarks share: one run in a fresh process, as a user would start it."""

import json
import os
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from keeping import hold_against_best

from pcarb.formats.public_instances.catalog import CatalogEntry, catalog

Row = dict[str, Any]
Item = TypeVar("Item")


def parser_for(description: str | None, parts: Sequence[str]) -> ArgumentParser:
    parser = ArgumentParser(description=description)
    parser.add_argument(
        "--public", type=Path, default=Path("downloads"), help="the folder of the public files"
    )
    parser.add_argument(
        "--maps", type=Path, default=Path("networks"), help="the folder of the road maps"
    )
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--jobs", type=int, default=1, help="runs of one thread at a time")
    parser.add_argument("--keep", action="store_true", help="write new bests to instances/best/")
    return parser


def in_parallel(jobs: int, run: Callable[[Item], Row], items: Iterable[Item]) -> Iterator[Row]:
    with ThreadPoolExecutor(jobs) as pool:
        yield from pool.map(run, items)


def measure(file: Path, model: str, cap: float, *flags: str, **process: Any) -> Row:
    """The run's record, with `seconds`: its time, or the cap if it proved nothing by then."""
    command = ["solve", str(file), "--model", model, "--time-limit", str(cap), "--json", *flags]
    line = [sys.executable, "-m", "pcarb", *command]
    done = subprocess.run(line, stdout=subprocess.PIPE, text=True, **process)
    if done.returncode:
        sys.exit(f"pcarb {' '.join(command)} failed\n{done.stderr or ''}")
    record = json.loads(done.stdout)
    solved = record["status"] in ("optimal", "infeasible")
    seconds = record["solve_seconds"] if solved else cap
    return record | {"solved": solved, "seconds": seconds, "log": done.stderr}


def measure_public(
    args: Namespace, entry: CatalogEntry, model: str, cap: float, *flags: str, **process: Any
) -> Row:
    file = (args.public / entry.relative_path).resolve()
    run = measure(file, model, cap, "--convention", "benchmark", *flags, **process)
    hold_against_best(file, run, args.keep)
    return run


def checkout(revision: str, folder: Path) -> dict[str, Any]:
    """The arguments of a process that runs that revision of pcarb."""
    archive = subprocess.check_output(["git", "archive", revision], cwd=Path(__file__).parents[1])
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return {"env": os.environ | {"PYTHONPATH": str(folder / "src")}}


def versions_to_run(against: str | None, folder: Path) -> dict[str, dict[str, Any]]:
    """The present code and any other revision, each with the arguments of its processes."""
    return {"now": {}} | ({against: checkout(against, folder / "other")} if against else {})


def named(names: Iterable[str]) -> list[CatalogEntry]:
    return [next(entry for entry in catalog() if entry.name == name) for name in names]


def gap(run: Row) -> float:
    """In percent."""
    if run["objective"] is None:
        return 100.0
    return 100 * (1 - (run["bound"] or 0) / run["objective"]) if run["objective"] else 0.0


def values_of(run: Row) -> list[str]:
    return [cost_text(run["bound"]), cost_text(run["objective"]), f"{gap(run):.1f}"]


def require_agreement(runs: Iterable[Row]) -> None:
    """Stop if any bound lies above any tree."""
    runs = list(runs)
    bounds = [float("inf") if run["status"] == "infeasible" else run["bound"] or 0 for run in runs]
    trees = [run["objective"] for run in runs if run["objective"] is not None]
    if trees and max(bounds) > min(trees) * (1 + 1e-6):
        sys.exit(f"the models contradict each other on {runs[0]['instance']}: {bounds}, {trees}")


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def print_row(*cells: object) -> None:
    texts = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(texts), "|", flush=True)


def cost_text(value: float | None) -> str:
    return "-" if value is None else f"{value:.10g}"
