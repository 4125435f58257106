"""PCMCA-WT: `cycle` beside `da` and the paper, and its reach over all the public files."""

import statistics
import sys
from pathlib import Path

from measuring import (
    cost_text,
    measure_public,
    parser_for,
    print_header,
    print_row,
    require_agreement,
)

from pcarb.formats.catalog import catalog
from pcarb.reports.published import published_bounds

COMPARISON_SECONDS = 60.0
REACH_SECONDS = 10.0


def compare_with_paper(folder: Path, trees: Path | None) -> None:
    published = {r["checksum"]: r for r in published_bounds().filter(problem="pcmca-wt").to_dicts()}
    sources = ("paper", "cycle", "da")
    print_header(
        "instance", *(f"{s} {what}" for s in sources for what in ("bound", "tree", "gap %"))
    )
    gaps: dict[str, list[float]] = {source: [] for source in sources}
    tree_changes, better_bounds, closed, peak = [], 0, 0, 0.0
    for entry in (entry for entry in catalog() if entry.comparable):
        lower, upper = (published[entry.checksum][end] for end in ("lower", "upper"))
        paper = {"instance": entry.name, "status": None, "bound": lower, "objective": upper}
        save = ("--output", str(trees / f"{entry.name}.json")) if trees else ()
        ours = measure_public(folder, entry, "cycle", COMPARISON_SECONDS, *save)
        runs = (paper, ours, measure_public(folder, entry, "da", COMPARISON_SECONDS))
        require_agreement(runs)
        cells = []
        for source, run in zip(sources, runs, strict=True):
            gap = 100 * (1 - (run["bound"] or 0) / (run["objective"] or float("inf")))
            gaps[source].append(gap)
            cells += [cost_text(run["bound"]), cost_text(run["objective"]), f"{gap:.1f}"]
        print_row(entry.name, *cells)
        tree_changes.append(ours["objective"] - upper)
        better_bounds += ours["bound"] > lower
        closed += ours["solved"]
        peak = max(peak, ours["peak_memory_mb"])
    print_row("mean", *(c for s in sources for c in ("", "", f"{statistics.mean(gaps[s]):.1f}")))
    print(
        f"\ncycle: {sum(change < 0 for change in tree_changes)} trees better than the paper's, "
        f"{sum(change > 0 for change in tree_changes)} worse; {better_bounds} bounds better; "
        f"{closed} closed; at most {peak:.0f} MB."
    )


def show_reach(folder: Path) -> None:
    print_header("suite", "instances", "closed", "mean gap %", "longest s", "peak MB")
    for suite in dict.fromkeys(entry.suite for entry in catalog()):
        entries = [entry for entry in catalog() if entry.suite == suite]
        runs = [measure_public(folder, entry, "cycle", REACH_SECONDS) for entry in entries]
        for run in runs:
            if run["gap"] is None:
                sys.exit(f"{run['instance']} got no tree, or no bound")
        print_row(
            suite,
            len(runs),
            sum(run["solved"] for run in runs),
            100 * statistics.mean(run["gap"] for run in runs),
            max(run["solve_seconds"] for run in runs),
            round(max(run["peak_memory_mb"] for run in runs)),
        )


def main() -> None:
    parser = parser_for(__doc__, ["paper", "reach"])
    parser.add_argument("--trees", type=Path, help="a folder in which to save the trees")
    args = parser.parse_args()
    if "paper" in args.parts:
        compare_with_paper(args.public, args.trees)
    if "reach" in args.parts:
        show_reach(args.public)


if __name__ == "__main__":
    main()
