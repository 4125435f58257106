"""PCMCA-WT: `cycle` on the public files, beside the paper and a peer."""

from argparse import Namespace
from collections.abc import Sequence
from statistics import fmean

from measuring import (
    Row,
    gap,
    in_parallel,
    measure_public,
    parser_for,
    print_header,
    print_row,
    require_agreement,
    values_of,
)

from pcarb.formats.public_instances.best_values import best_values
from pcarb.formats.public_instances.catalog import CatalogEntry, catalog
from pcarb.reports.tables.published import published_bounds

SECONDS = 10.0
COMPARABLE = [entry for entry in catalog() if entry.comparable]
_measured: dict[str, Row] = {}


def solve_all(
    args: Namespace, entries: Sequence[CatalogEntry], model: str, *flags: str
) -> list[Row]:
    def solve(entry: CatalogEntry) -> Row:
        return measure_public(args, entry, model, SECONDS, *flags)

    return list(in_parallel(args.jobs, solve, entries))


def ours(args: Namespace, entries: Sequence[CatalogEntry]) -> list[Row]:
    """The runs of `cycle` at the short limit, each made once."""
    new = [entry for entry in entries if entry.name not in _measured]
    _measured.update({run["instance"]: run for run in solve_all(args, new, "cycle")})
    return [_measured[entry.name] for entry in entries]


def show_reach(args: Namespace) -> None:
    runs, best = ours(args, catalog()), best_values()
    print_header("instance", "bound", "tree", "gap %", "seconds", "tree / best")
    for run in runs:
        run["ratio"] = run["objective"] / best[run["instance"], "pcmca-wt"].tree
        print_row(run["instance"], *values_of(run), run["solve_seconds"], f"{run['ratio']:.3f}")
    print_header("suite", "instances", "closed", "mean gap %", "worst tree / best", "peak MB")
    for suite in [*dict.fromkeys(entry.suite for entry in catalog()), "all"]:
        part = [run for run in runs if suite in (run["suite"], "all")]
        closed, mean = sum(run["solved"] for run in part), fmean(map(gap, part))
        ratio, peak = (max(run[key] for run in part) for key in ("ratio", "peak_memory_mb"))
        print_row(suite, len(part), closed, mean, f"{ratio:.3f}", round(peak))


def compare_with_paper(args: Namespace) -> None:
    published = {r["checksum"]: r for r in published_bounds().filter(problem="pcmca-wt").to_dicts()}
    table = []
    _print_header_for("paper", "cycle")
    for entry in COMPARABLE:
        run = measure_public(args, entry, "cycle", args.paper_seconds, "--threads", "2")
        lower, upper = (published[entry.checksum][end] for end in ("lower", "upper"))
        paper = {"instance": entry.name, "status": None, "bound": lower, "objective": upper}
        require_agreement([paper, run])
        table.append((paper, run))
        print_row(entry.name, *values_of(paper), *values_of(run))
    gaps = [list(map(gap, runs)) for runs in zip(*table, strict=True)]
    print_row("mean", *(cell for side in gaps for cell in ("", "", fmean(side))))
    print_row("closed", *(cell for side in gaps for cell in ("", "", side.count(0))))


def _print_header_for(*sides: str) -> None:
    print_header("instance", *(f"{s} {what}" for s in sides for what in ("bound", "tree", "gap %")))


def compare_with_peer(args: Namespace) -> None:
    both = ours(args, COMPARABLE), solve_all(args, COMPARABLE, "cpsat_wt")
    _print_header_for("cycle", "cpsat_wt")
    for one, other in zip(*both, strict=True):
        print_row(one["instance"], *values_of(one), *values_of(other))
    print_row("mean", *(cell for runs in both for cell in ("", "", fmean(map(gap, runs)))))


PARTS = {
    "reach": show_reach,
    "peer": compare_with_peer,
    "paper": compare_with_paper,
}


def main() -> None:
    parser = parser_for(__doc__, list(PARTS))
    parser.add_argument("--paper-seconds", type=float, default=60.0, help="the limit in `paper`")
    args = parser.parse_args()
    for part in args.parts:
        PARTS[part](args)


if __name__ == "__main__":
    main()
