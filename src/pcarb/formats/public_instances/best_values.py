"""The best bound and tree that any of our runs has had on each public file."""

import csv
from dataclasses import dataclass
from pathlib import Path

from pcarb.bundled_files import INSTANCES

BEST = INSTANCES / "best"
_NUMBERS = ("bound", "tree", "certified")


@dataclass(frozen=True)
class BestValue:
    """The best known bound and tree of a file, read as `benchmark` with the cost seed 0.

    `certified` is the highest bound that a certificate has proved.
    """

    instance: str
    problem: str
    bound: float
    tree: float
    certified: float = 0

    @property
    def solution_file(self) -> Path:
        return BEST / self.problem / f"{self.instance}.json"


def best_values() -> dict[tuple[str, str], BestValue]:
    """By instance and problem."""
    with (BEST / "values.csv").open(newline="") as table:
        values = [
            BestValue(row["instance"], row["problem"], *(float(row[key] or 0) for key in _NUMBERS))
            for row in csv.DictReader(table)
        ]
    return {(value.instance, value.problem): value for value in values}
