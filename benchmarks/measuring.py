"""What the benchmarks share: one run in a fresh process, as a user would start it."""

import json
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from pcarb.formats.catalog import Entry

Row = dict[str, Any]


def parser_for(description: str | None, parts: Sequence[str]) -> ArgumentParser:
    parser = ArgumentParser(description=description)
    parser.add_argument(
        "--public", type=Path, default=Path("downloads"), help="the folder of the public files"
    )
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    return parser


def measure(file: Path, model: str, cap: float, *flags: str) -> Row:
    """The run's record, with `seconds`: its time, or the cap if it proved nothing by then."""
    command = ["solve", str(file), "--model", model, "--time-limit", str(cap), "--json", *flags]
    done = subprocess.run([sys.executable, "-m", "pcarb", *command], stdout=subprocess.PIPE)
    if done.returncode:
        sys.exit(f"pcarb {' '.join(command)} failed")
    record = json.loads(done.stdout)
    solved = record["status"] in ("optimal", "infeasible")
    return record | {"solved": solved, "seconds": record["solve_seconds"] if solved else cap}


def measure_public(folder: Path, entry: Entry, model: str, cap: float, *flags: str) -> Row:
    return measure(folder / entry.relative_path, model, cap, "--convention", "benchmark", *flags)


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
