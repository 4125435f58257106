"""The SCIP engine on the public files: the gaps with waiting times, and the times of `set`."""

import shutil
import statistics
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable, Iterable
from functools import partial
from operator import truediv
from pathlib import Path
from timeit import timeit
from typing import Any

from measuring import (
    Row,
    checkout,
    gap,
    in_parallel,
    measure_public,
    parser_for,
    print_header,
    print_row,
    require_agreement,
)

import pcarb
from pcarb.formats.public_instances.catalog import CatalogEntry, catalog
from pcarb.models import da
from pcarb.runner.execute import execute
from pcarb.runner.registry import find_model
from pcarb.runner.settings import Settings
from pcarb.scip.root_rounds import RootRounds
from pcarb.scip.rows import NamedSeparator
from pcarb.scip.statistics import StatisticsCollector

Solve = Callable[[CatalogEntry], Row]

SHORT, LONG = 5.0, 60.0
WITH_WAITING_TIMES = [entry for entry in catalog() if entry.suite != "soplib"]
COMPARABLE = [entry for entry in catalog() if entry.comparable]


def compare(args: Namespace, entries: Iterable[CatalogEntry], solvers: dict[str, Solve]) -> None:
    """All solvers take each file in turn, so that they meet the same noise."""
    print_header("instance", *(f"{name} {unit}" for name in solvers for unit in ("gap %", "s")))
    entries = list(entries)
    jobs = [partial(solve, entry) for entry in entries for solve in solvers.values()]
    done, runs = in_parallel(args.jobs, lambda job: job(), jobs), dict[str, list[Row]]()
    for entry in entries:
        own = [next(done) for _ in solvers]
        require_agreement(own)
        print_row(entry.name, *(cell for run in own for cell in (gap(run), run["seconds"])))
        for name, run in zip(solvers, own, strict=True):
            runs.setdefault(name, []).append(run)
    print_header(
        *("model", "proved", "mean gap %", "without a bound", f"without a tree at {SHORT:g} s"),
        *("longest s", "peak MB", "total s", "total / the first's"),
    )
    totals = [sum(run["seconds"] for run in own) for own in runs.values()]
    for (name, own), total in zip(runs.items(), totals, strict=True):
        print_row(name, *_summary(own), total, total / totals[0])


def _summary(runs: list[Row]) -> list[object]:
    def has_early_tree(run: Row) -> bool:
        return any(p["objective"] is not None and p["seconds"] <= SHORT for p in run["trace"])

    return [
        sum(run["solved"] for run in runs),
        statistics.mean(map(gap, runs)),
        sum(not run["bound"] for run in runs),
        sum(not has_early_tree(run) for run in runs),
        max(run["seconds"] for run in runs),
        round(max(run["peak_memory_mb"] for run in runs)),
    ]


def check_lp_values(args: Namespace, reference: dict[str, Any], *flags: str) -> None:
    """On the files of up to 60 vertices, wherever both runs finish."""
    print_header("model", "files", "both finished", "largest relative difference")
    entries = [entry for entry in catalog() if entry.size <= 60]

    def values(model: str, entry: CatalogEntry) -> Row:
        solve = partial(measure_public, args, entry, model, SHORT, "--relaxation", "lp")
        return {"ours": solve(), "reference": solve(*flags, **reference)}

    for model in ("path", "set", "mcf", "da", "aac"):
        differences = [
            abs(1 - pair["ours"]["bound"] / pair["reference"]["bound"])
            for pair in in_parallel(args.jobs, partial(values, model), entries)
            if all(run["solved"] for run in pair.values())
        ]
        print_row(model, len(entries), len(differences), f"{max(differences):.1e}")
        if max(differences) > 1e-6:
            sys.exit(f"the engine changes an LP value of {model}")


def show_cost_of_statistics(args: Namespace) -> None:
    """By a clock around all that collects them, since two runs differ by more than they cost."""
    spent = [0.0]

    def clocked(method: Callable[..., None]) -> Callable[..., None]:
        def with_clock(*arguments: Any) -> None:
            began, before = time.perf_counter(), spent[0]
            method(*arguments)
            spent[0] = before + time.perf_counter() - began

        return with_clock

    for owner, name in (
        (RootRounds, "observe"),
        (RootRounds, "keep_point"),
        (StatisticsCollector, "collect"),
    ):
        setattr(owner, name, clocked(getattr(owner, name)))
    counted = NamedSeparator("idle", lambda _: range(10))
    per_cut = timeit(lambda: list(counted(None)), number=10_000) / 100_000
    print_header("model", "runs", "total s", "statistics %", "most in a run %")
    for model in ("set", "da", "da_cuts"):
        costs, seconds = [], []
        for entry in COMPARABLE[::3]:
            instance = pcarb.read_instance(
                args.public / entry.relative_path, convention="benchmark"
            )
            spent[0] = 0.0
            outcome = execute(instance, find_model(model), Settings(time_limit=SHORT))
            assert outcome.scip_statistics
            cuts = sum(own["calls"] + own["cuts"] for own in outcome.scip_statistics["separators"])
            costs.append(spent[0] + per_cut * cuts)
            seconds.append(outcome.seconds)
        most = max(map(truediv, costs, seconds))
        print_row(model, len(costs), sum(seconds), 100 * sum(costs) / sum(seconds), 100 * most)


def measure_parts(args: Namespace, folder: Path) -> None:
    def solver(model: str, cap: float, *flags: str, **process: Any) -> Solve:
        return lambda entry: measure_public(args, entry, model, cap, *flags, **process)

    reference = checkout(args.against, folder / "reference") if args.against else {}
    flags = [] if args.against else ["--plain-scip"]
    name = args.against or "plain"
    (folder / "models").mkdir()
    shutil.copy(da.__file__, folder / "models/copy_of_da.py")
    if "short" in args.parts:
        solvers = {model: solver(model, SHORT) for model in ("da", "aac")}
        solvers["a user's copy of da"] = solver("copy_of_da", SHORT, cwd=folder)
        compare(args, WITH_WAITING_TIMES, solvers)
    if "long" in args.parts:
        compare(args, COMPARABLE, {model: solver(model, LONG) for model in ("da", "da_cuts")})
    if "set" in args.parts:
        solvers = {f"{name} set": solver("set", LONG, *flags, **reference)}
        compare(args, catalog(), solvers | {"set": solver("set", LONG)})
    if "lp" in args.parts:
        check_lp_values(args, reference, *flags)
    if "statistics" in args.parts:
        show_cost_of_statistics(args)


def main() -> None:
    parser = parser_for(__doc__, ["short", "long", "set", "lp", "statistics"])
    parser.add_argument(
        "--against", metavar="REVISION", help="compare with this commit, not with plain SCIP"
    )
    with tempfile.TemporaryDirectory() as folder:
        measure_parts(parser.parse_args(), Path(folder))


if __name__ == "__main__":
    main()
