"""Hold a run against the best values that we ship, and take it in if it is better."""

import math
import sys
from dataclasses import astuple
from pathlib import Path
from threading import Lock
from typing import Any

import pcarb
from pcarb.formats.public_instances.best_values import BEST, BestValue, best_values
from pcarb.formats.public_instances.catalog import catalog
from pcarb.formats.tables.loading.delimited import format_rows
from pcarb.formats.text import write_text

_one_at_a_time = Lock()


def hold_against_best(file: Path, run: dict[str, Any], keep: bool) -> None:
    key = run["instance"], run["problem"]
    with _one_at_a_time:
        values = best_values()
        old = values.get(key, BestValue(*key, 0, math.inf))
        tree = min(old.tree, math.inf if run["objective"] is None else run["objective"])
        bound = max(old.bound, math.ceil((run["bound"] or 0) - 1e-6))
        new = BestValue(*key, bound, tree, max(old.certified, run.get("checked_bound", 0)))
        if new.bound > new.tree:
            sys.exit(f"a run on {key[0]} contradicts the best values: {old}")
        if keep and new != old and tree < math.inf:
            if tree < old.tree:
                _write_tree(file, run, new.solution_file)
            _write_table(values | {key: new})


def _write_tree(file: Path, run: dict[str, Any], path: Path) -> None:
    instance = pcarb.read_instance(file, convention="benchmark")
    times = run["entry_time"] and tuple(run["entry_time"])
    solution = pcarb.Solution(tuple(run["parent"]), run["objective"], times)
    pcarb.check(instance, solution)
    pcarb.write_solution(instance, solution, path)


def _write_table(values: dict[tuple[str, str], BestValue]) -> None:
    rows: list[tuple[object, ...]] = [
        ("instance", "problem", "bound", "tree", "comparable", "certified")
    ]
    for problem in ("pcmca", "pcmca-wt"):
        for entry in catalog():
            if value := values.get((entry.name, problem)):
                bound, tree, certified = map(round, astuple(value)[2:])
                comparable = str(entry.comparable).lower()
                rows.append((entry.name, problem, bound, tree, comparable, certified or ""))
    write_text(BEST / "values.csv", format_rows(rows))
