"""Large sparse networks, the public files and the first solve, beside release 1.0."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measuring import (
    RELEASE_1_0,
    Row,
    checked_out,
    measure,
    measure_public,
    parser_for,
    print_header,
    print_row,
    require_agreement,
)

import pcarb
from pcarb.bundled_files import INSTANCES
from pcarb.formats.catalog import catalog
from pcarb.problem.solution import PROBLEMS
from pcarb.runner.outcome import Outcome
from pcarb.runner.recording import solve_to_record
from pcarb.runner.registry import choose_model
from pcarb.runner.settings import Settings

SIZES, SECONDS, SEEDS = (10_000, 100_000), 10.0, range(3)
TINY = INSTANCES / "demo" / "dense-8.sop"


def network(size: int, precedences: int, seed: int) -> pcarb.Instance:
    return pcarb.random_instance(size, arcs_per_vertex=5, precedences=precedences, seed=seed)


def watch_one(problem: str, size: int, precedences: int) -> Row:
    """In a process of its own, which holds nothing but the network."""
    instance = network(size, precedences, 0) if size else pcarb.read_instance(TINY)
    firsts: list[float] = []

    def watch(outcome: Outcome) -> None:
        if outcome.solution and not firsts:
            firsts.append(outcome.seconds)

    record = solve_to_record(
        instance, choose_model(None, problem, "ip"), Settings(time_limit=SECONDS), watch
    )
    first = min([*firsts, record.solve_seconds])
    return {
        "status": record.status,
        "gap": record.gap,
        "first": first,
        "peak": record.peak_memory_mb,
    }


def show_growth() -> None:
    def run(*arguments: object) -> Row:
        line = [sys.executable, __file__, "--one", *map(str, arguments)]
        return json.loads(subprocess.check_output(line))

    print_header(
        "problem",
        "vertices",
        "precedences",
        "status",
        "gap %",
        "first tree s",
        "peak MB",
        "above Python's MB",
        "growth of time",
        "growth of memory",
    )
    for problem in PROBLEMS:
        own = run(problem, 0, 0)["peak"]
        for counts in ([20, 20], [size // 50 for size in SIZES]):
            small, large = runs = [
                run(problem, *shape) for shape in zip(SIZES, counts, strict=True)
            ]
            growth = large["first"] / small["first"], (large["peak"] - own) / (small["peak"] - own)
            for size, count, one, ratios in zip(
                SIZES, counts, runs, [("", ""), growth], strict=True
            ):
                figures = (
                    f"{100 * one['gap']:.4f}",
                    one["first"],
                    round(one["peak"]),
                    round(one["peak"] - own),
                )
                print_row(problem, size, count, one["status"], *figures, *ratios)


def compare_first_solves(release: dict[str, str]) -> None:
    def wait(model: str, environment: dict[str, str]) -> float:
        started = time.monotonic()
        measure(TINY, model, SECONDS, env=environment)
        return time.monotonic() - started

    print_header("first solve", "now s", "1.0 s", "ratio")
    with checked_out(None) as fresh:
        for title, model in (("PCMCA", "ascent"), ("then PCMCA-WT", "cycle")):
            now, then = wait(model, fresh), wait(model, release)
            print_row(title, now, then, now / then)


def compare_proofs(release: dict[str, str]) -> None:
    print_header("10,000 vertices, 20 precedences", "now s", "1.0 s", "times faster")
    with tempfile.TemporaryDirectory() as folder:
        for seed in SEEDS:
            (file,) = pcarb.write_instance(
                network(SIZES[0], 20, seed), Path(folder, "network.json")
            )
            now, then = (measure(file, "ascent", 60, env=env) for env in (os.environ, release))
            require_agreement([now, then])
            print_row(
                f"seed {seed}", now["seconds"], then["seconds"], then["seconds"] / now["seconds"]
            )


def compare_public_files(folder: Path, release: dict[str, str]) -> None:
    pairs = [
        [measure_public(folder, entry, "ascent", 20, env=env) for env in (os.environ, release)]
        for entry in catalog()
    ]
    same = sum(now["solved"] and now["objective"] == then["objective"] for now, then in pairs)
    now, then = (sum(run["seconds"] for run in runs) for runs in zip(*pairs, strict=True))
    print_header("public files", "same optimum", "now s", "1.0 s", "ratio")
    print_row(len(pairs), same, now, then, now / then)


def main() -> None:
    parser = parser_for(__doc__, ["first", "proofs", "public", "growth"])
    parser.add_argument("--one", nargs=3, metavar=("PROBLEM", "VERTICES", "PRECEDENCES"))
    args = parser.parse_args()
    if args.one:
        print(json.dumps(watch_one(args.one[0], *map(int, args.one[1:]))))
        return
    with checked_out(RELEASE_1_0) as release:
        if "first" in args.parts:
            compare_first_solves(release)
        if "proofs" in args.parts:
            compare_proofs(release)
        if "public" in args.parts:
            compare_public_files(args.public, release)
    if "growth" in args.parts:
        show_growth()


if __name__ == "__main__":
    main()
