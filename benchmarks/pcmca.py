"""PCMCA: `ascent` beside `cpsat`, its growth with size, and its agreement with `set`."""

import random
import statistics
import tempfile
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from measuring import (
    Row,
    cost_text,
    measure,
    measure_public,
    parser_for,
    print_header,
    print_row,
    require_agreement,
)

import pcarb
from pcarb.formats.public_instances.catalog import catalog

CAPS = {"ascent": 20.0, "cpsat": 15.0}
AGREEMENT_CAPS = {"ascent": 20.0, "set": 60.0}
SHIFT_SECONDS = 1.0


def compare_on_public_files(args: Namespace) -> None:
    print_header("instance", "optimum", *(f"{m} {unit}" for m in CAPS for unit in ("s", "MB")))
    results: list[dict[str, Row]] = []
    for entry in catalog():
        models = [model for model in CAPS if entry.comparable or model != "cpsat"]
        runs = {model: measure_public(args, entry, model, CAPS[model]) for model in models}
        require_agreement(runs.values())
        results.append(runs)
        cells = [c for run in runs.values() for c in (run["seconds"], round(run["peak_memory_mb"]))]
        print_row(entry.name, cost_text(runs["ascent"]["objective"]), *cells)
    print_header(
        *("instances", "model", "solved", "total s", "longest s"),
        *("shifted geometric mean s", "peak MB", "total / ascent's"),
    )
    for group in (results, [runs for runs in results if "cpsat" in runs]):
        ours = sum(runs["ascent"]["seconds"] for runs in group)
        for model in (model for model in CAPS if all(model in runs for runs in group)):
            times = [runs[model]["seconds"] for runs in group]
            mean = statistics.geometric_mean(t + SHIFT_SECONDS for t in times) - SHIFT_SECONDS
            solved = sum(runs[model]["solved"] for runs in group)
            peak = round(max(runs[model]["peak_memory_mb"] for runs in group))
            total = sum(times)
            print_row(len(group), model, solved, total, max(times), mean, peak, total / ours)


def show_growth() -> None:
    print_header("vertices", "density", "status", "gap %", "seconds", "peak MB", "matrix MB")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "generated.sop")
        for density in (0.001, 0.5, 0.95):
            for size in (200, 500, 1000, 2000):
                instance = pcarb.random_instance(
                    size, precedence_density=density, cost_range=(1, 1000)
                )
                _write_as_sop(instance, file)
                run = measure(file, "ascent", CAPS["ascent"])
                figures = (100 * run["gap"], run["solve_seconds"], round(run["peak_memory_mb"]))
                print_row(size, f"{density:g}", run["status"], *figures, 8 * size**2 / 2**20)


def _write_as_sop(instance: pcarb.Instance, file: Path) -> None:
    """In an SOP file the root precedes every vertex, in place of having arcs into it."""
    pairs = [*instance.precedences.tolist(), *([0, t] for t in range(1, instance.size))]
    arcs = (instance.tails, instance.heads, instance.costs)
    pcarb.write_instance(pcarb.Instance(instance.names, *arcs, pairs), file)  # type: ignore[arg-type]


def check_against_set(count: int) -> None:
    both_solved = 0
    for seed in range(count):
        draw = random.Random(seed)
        instance = pcarb.random_instance(
            draw.randint(20, 100),
            arc_density=draw.choice([0.05, 0.15, 0.4, 1.0]),
            precedence_density=draw.choice([0.01, 0.05, 0.2, 0.5, 0.9]),
            cost_range=draw.choice([(0, 3), (0, 30), (1, 1000)]),
            whole_costs=draw.random() < 0.6,
            transitive=draw.random() < 0.5,
            seed=seed,
        )
        results = [pcarb.solve(instance, model=m, time_limit=s) for m, s in AGREEMENT_CAPS.items()]
        require_agreement(asdict(result.record) for result in results)
        both_solved += all(result.status == "optimal" for result in results)
    print(f"\nNo contradiction on {count} generated instances; both proved {both_solved} optimal.")


def main() -> None:
    parser = parser_for(__doc__, ["public", "growth", "agreement"])
    parser.add_argument("--count", type=int, default=300, help="instances for the agreement")
    args = parser.parse_args()
    if "public" in args.parts:
        compare_on_public_files(args)
    if "growth" in args.parts:
        show_growth()
    if "agreement" in args.parts:
        check_against_set(args.count)


if __name__ == "__main__":
    main()
