"""pcarb best."""

import json
from argparse import Namespace
from pathlib import Path

import polars as pl

from pcarb.formats.file_names import slug
from pcarb.formats.solutions.solution_file import write_by_position
from pcarb.formats.text import write_text
from pcarb.problem.names import counting_order
from pcarb.records.loading import load_records
from pcarb.reports.markup.files import to_csv, to_plain_text
from pcarb.reports.tables.best import CONTRADICTION, best_of, best_table

_SAVED = (
    *("instance", "convention", "cost_seed", "problem", "status"),
    *("bound", "objective", "parent", "entry_time"),
)


def run(args: Namespace) -> int:
    parts = []
    for path in args.results:
        where = pl.lit(f" in {path}" if args.results[1:] else "")
        parts.append(load_records(path).with_columns(by=pl.col("model") + where))
    runs = pl.concat(parts, how="diagonal_relaxed").filter(pl.col("what_if").is_null())
    rank = {name: k for k, name in enumerate(sorted(runs["instance"].unique(), key=counting_order))}
    best = best_of(runs.sort(pl.col("instance").replace_strict(rank), maintain_order=True))
    table, new = best_table(best), best["new"].to_list()
    if args.output:
        write_text(args.output, to_csv(table))
    if args.trees:
        _write_trees(with_tree := best.drop_nulls("objective"), args.trees)
    print(to_plain_text(table.with_only([k for k, c in enumerate(table.columns) if c.printed])))
    known, wrong = best["known_tree"].count(), new.count(CONTRADICTION)
    print(f"{len(best)} rows, {known} with known values, {sum(map(bool, new)) - wrong} improved")
    if args.trees:
        print(f"wrote {len(with_tree)} trees to {args.trees}")
    if wrong:
        print(f"{wrong} have a bound above a tree, so some run is wrong")
    return int(wrong > 0)


def _write_trees(best: pl.DataFrame, folder: Path) -> None:
    used: set[Path] = set()
    for run in best.to_dicts():
        path = folder / run["problem"] / f"{slug(run['instance'])}.json"
        while path in used:
            path = path.with_stem(f"{path.stem}_")
        used.add(path)
        reading = json.loads(run["reading"] or "{}")
        write_by_position({key: run[key] for key in _SAVED} | {"reading": reading}, path)
