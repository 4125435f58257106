"""Road maps and generated towns: gaps, proofs, and how time and memory grow."""

import sys
import tempfile
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import Any

import psutil
from keeping import hold_against_best
from measuring import (
    Row,
    in_parallel,
    measure,
    parser_for,
    print_header,
    print_row,
    require_agreement,
)

import pcarb
from pcarb.formats.public_instances.catalog import catalog

SECONDS, SEEDS, LARGE_SECONDS = 10, range(3), 60
GENERATED = [
    ("town", "pairs", 200),
    ("town", "classes", 300),
    ("grid", "pairs", 200),
    ("grid", "chain", 30),
    ("town", "pairs", 3000),
]

Network = tuple[str, Path, tuple[str, ...]]


def maps_in(folder: Path) -> list[Network]:
    """NAME.arcs.csv with each of NAME.pairs.csv, NAME.classes.csv and NAME.chain.csv."""
    found: list[Network] = []
    for arcs, pattern in product(sorted(folder.glob("*.arcs.csv")), ("pairs", "classes", "chain")):
        name = arcs.name.removesuffix(".arcs.csv")
        if (table := folder / f"{name}.{pattern}.csv").exists():
            found.append(
                (f"{name}, {pattern}", arcs, ("--precedences", str(table), "--root", "depot"))
            )
    return found or sys.exit(f"there are no maps in {folder}")


def all_instances(args: Namespace) -> list[Network]:
    """The public files, and then the maps."""
    flags = ("--convention", "benchmark")
    public = [(entry.name, args.public / entry.relative_path, flags) for entry in catalog()]
    return [*public, *maps_in(args.maps)]


def measure_network(
    args: Namespace, network: Network, model: str, *flags: str, cap: float = SECONDS, **process: Any
) -> Row:
    _, file, own = network
    run = measure(file, model, cap, *own, *flags, **process)
    if run["suite"]:
        hold_against_best(file, run, args.keep)
    return run


def generated(folder: Path, size: int, shape: str, pattern: str, count: int) -> Network:
    instance = pcarb.plane_instance(size, shape=shape, pattern=pattern, precedences=count)
    file = pcarb.write_instance(instance, folder / f"{shape}-{size}-{pattern}-{count}.csv")[0]
    return f"{shape}, {count} as {pattern}", file, ()


def gap_at(run: Row, seconds: float) -> float:
    """Of the tree at that time, in percent, to the final bound."""
    trees = [point["objective"] for point in run["trace"] if point["seconds"] <= seconds]
    return 100 * (1 - run["bound"] / trees[-1]) if trees and trees[-1] else 100.0


def show_gaps(networks: list[Network], seeds: range, jobs: int) -> None:
    def solve(job: tuple[Network, tuple[str, int]]) -> Row:
        (_, file, flags), (model, seed) = job
        return measure(file, model, SECONDS, *flags, "--seed", str(seed))

    by_seed = [f"gap %, seed {seed}" for seed in seeds]
    print_header("network", "vertices", "PCMCA", *by_seed, "gap % at 1 s", "peak MB")
    models = [("ascent", 0), *(("cycle", seed) for seed in seeds)]
    runs, table, proved = in_parallel(jobs, solve, product(networks, models)), [], 0
    for name, _, _ in networks:
        plain, *timed = (next(runs) for _ in models)
        require_agreement(timed)
        proved += plain["solved"]
        pcmca = (
            f"proved in {plain['seconds']:.1f} s" if plain["solved"] else f"gap {plain['gap']:.3%}"
        )
        table.append([*(100 * run["gap"] for run in timed), gap_at(timed[0], 1)])
        peak = round(max(run["peak_memory_mb"] for run in (plain, *timed)))
        print_row(name, f"{plain['size']:,}", pcmca, *table[-1], peak)
    print_row("mean", "", f"{proved} proved", *map(fmean, zip(*table, strict=True)), "")


def heap_megabytes(file: Path) -> float:
    """What the processes on this file hold beyond their libraries. Shared pages count once."""
    kilobytes = 0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error, OSError, IndexError):
            if str(file) in process.cmdline():
                fields = Path(f"/proc/{process.pid}/smaps_rollup").read_text()
                kilobytes += int(fields.split("Pss_Anon:")[1].split()[0])
    return kilobytes / 1024


def show_growth(folder: Path, jobs: int) -> None:
    def solve(size: int) -> Row:
        file = generated(folder, size, "town", "pairs", min(200, size // 10))[1]
        with ThreadPoolExecutor(1) as pool:
            run, heap = pool.submit(measure, file, "cycle", LARGE_SECONDS), 0.0
            while wait([run], timeout=0.05).not_done:
                heap = max(heap, heap_megabytes(file))
        return run.result() | {"heap": heap}

    tiny, *runs = in_parallel(jobs, solve, (10, 10_000, 100_000))
    print_header("vertices", "first tree s", "gap % at 10 s", "gap % at 60 s", "MB above Python's")
    for run in runs:
        first = next(point["seconds"] for point in run["trace"] if point["objective"])
        memory = round(run["heap"] - tiny["heap"])
        print_row(f"{run['size']:,}", first, gap_at(run, 10), 100 * run["gap"], memory)


def main() -> None:
    parser = parser_for(__doc__, ["maps", "generated", "growth"])
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if "maps" in args.parts:
            show_gaps(maps_in(args.maps), SEEDS, args.jobs)
        if "generated" in args.parts:
            networks = [generated(Path(scratch), 10_000, *kind) for kind in GENERATED]
            show_gaps(networks, SEEDS[:1], args.jobs)
        if "growth" in args.parts:
            show_growth(Path(scratch), args.jobs)


if __name__ == "__main__":
    main()
