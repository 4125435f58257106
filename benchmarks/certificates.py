"""Make and check the certificates of the public files, and with waits of the comparable ones."""

import time
from argparse import Namespace
from pathlib import Path
from statistics import fmean

from keeping import hold_against_best
from measuring import Row, in_parallel, measure, parser_for, print_header, print_row

import pcarb
from pcarb.formats.public_instances.best_values import best_values
from pcarb.formats.public_instances.catalog import CatalogEntry, catalog

SECONDS = 60


def certify(args: Namespace, entry: CatalogEntry, model: str) -> Row:
    file, proof = args.public / entry.relative_path, args.store / f"{entry.name}.{model}.gz"
    run = measure(file, model, SECONDS, "--convention=benchmark", f"--certificate={proof}")
    instance, began = pcarb.read_instance(file, convention="benchmark"), time.perf_counter()
    run["checked_bound"] = pcarb.check_certificate(instance, proof).bound
    run |= {"check_seconds": time.perf_counter() - began, "megabytes": proof.stat().st_size / 1e6}
    hold_against_best(file, run, args.keep)
    return run


def show_pcmca(args: Namespace) -> None:
    runs = list(in_parallel(args.jobs, lambda entry: certify(args, entry, "ascent"), catalog()))
    print_header("files", "optima certified", "solving s", "proving s", "checking s", "largest MB")
    optima = sum(run["checked_bound"] == run["objective"] for run in runs)
    keys = "solve_seconds", "certificate_seconds", "check_seconds"
    totals = (sum(run[key] for run in runs) for key in keys)
    print_row(len(runs), optima, *totals, max(run["megabytes"] for run in runs))


def show_waiting_times(args: Namespace) -> None:
    """The gap is to the run's own tree, and the share is of the best bound of any run."""
    entries, best, table = [own for own in catalog() if own.comparable], best_values(), []
    print_header(
        "instance", "tree", "certified", "gap %", "of the best bound %", "checking s", "MB"
    )
    for run in in_parallel(args.jobs, lambda entry: certify(args, entry, "cycle"), entries):
        proved, tree = run["checked_bound"], run["objective"]
        share = 100 * proved / best[run["instance"], "pcmca-wt"].bound
        table.append([100 * (1 - proved / tree), share, run["check_seconds"], run["megabytes"]])
        print_row(run["instance"], round(tree), round(proved), *table[-1])
    print_row("mean", "", "", *map(fmean, zip(*table, strict=True)))


def main() -> None:
    parser = parser_for(__doc__, ["pcmca", "pcmca-wt"])
    parser.add_argument("--store", type=Path, default=Path("build/certificates"), help="for them")
    args = parser.parse_args()
    if "pcmca" in args.parts:
        show_pcmca(args)
    if "pcmca-wt" in args.parts:
        show_waiting_times(args)


if __name__ == "__main__":
    main()
