"""What a planner meets: towns of which few sites are served, and a long table to read."""

import json
import subprocess
import sys
import tempfile
from argparse import Namespace
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from measuring import (
    Row,
    gap,
    in_parallel,
    measure,
    parser_for,
    print_header,
    print_row,
    versions_to_run,
)
from networks import SECONDS

import pcarb

SIZES, SERVED_SHARE, SEEDS = (2000, 10_000), 0.1, range(5)
LONG_TABLE_VERTICES, READINGS = 200_000, 3
READING = """
import resource, sys, time
from pcarb import read_instance
began = time.perf_counter()
read_instance(sys.argv[1])
print([time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024])
"""


def show_optional(args: Namespace, folder: Path) -> None:
    def solve(job: tuple[int, int]) -> Row:
        size, seed = job
        town = pcarb.plane_instance(size, seed=seed)
        served = np.random.default_rng(seed).choice(size, int(SERVED_SHARE * size), replace=False)
        town = town.with_served(town.names[vertex] for vertex in served)
        return measure(
            pcarb.write_instance(town, folder / f"{size}-{seed}.json")[0], "ascent", SECONDS
        )

    print_header("vertices", *(f"gap %, town {seed}" for seed in SEEDS))
    runs = in_parallel(args.jobs, solve, product(SIZES, SEEDS))
    for size in SIZES:
        print_row(f"{size:,}", *(gap(next(runs)) for _ in SEEDS))


def show_reading(folder: Path, versions: dict[str, dict[str, Any]]) -> None:
    file = pcarb.write_instance(pcarb.plane_instance(LONG_TABLE_VERTICES), folder / "town.csv")[0]
    line, figures = [sys.executable, "-c", READING, str(file)], dict[str, list[Any]]()
    for _, name in product(range(READINGS), versions):
        output = subprocess.check_output(line, **versions[name])
        figures.setdefault(name, []).append(json.loads(output))
    print_header("code", "median s", "peak MB")
    for name, runs in figures.items():
        print_row(name, *map(median, zip(*runs, strict=True)))


def main() -> None:
    parser = parser_for(__doc__, ["optional", "reading"])
    parser.add_argument("--against", metavar="COMMIT", help="for the reading")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        versions = versions_to_run(args.against, folder := Path(scratch))
        if "optional" in args.parts:
            show_optional(args, folder)
        if "reading" in args.parts:
            show_reading(folder, versions)


if __name__ == "__main__":
    main()
