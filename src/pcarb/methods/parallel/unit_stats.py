"""What each unit of a method has done, for the end of a verbose run's log."""

import math
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from pcarb.run import Run


@dataclass
class UnitStats:
    """One unit's time, counted work, last best tree and best bound."""

    seconds: float = 0.0
    work: float = 0.0
    tree: float = math.inf
    bound: float = -math.inf
    note: str = ""


class StatsTable:
    """The statistics of all units. As a context, it prints them however the run ends."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.rows: dict[str, UnitStats] = defaultdict(UnitStats)

    @contextmanager
    def working(self, name: str, since: float | None = None) -> Iterator[UnitStats]:
        """Whatever the block finds is this part's, and so is the time up to its end."""
        run, row = self.run, self.rows[name]
        started = since or time.monotonic()
        tree, bound, run.source = run.objective, run.bound, name
        try:
            yield row
        finally:
            row.seconds += time.monotonic() - started
            row.tree = run.objective if run.objective < tree else row.tree
            row.bound = run.bound if run.bound > bound else row.bound

    def log(self, text: str) -> None:
        if self.run.verbose:
            print(f"pcarb: {text}", file=sys.stderr, flush=True)

    def __enter__(self) -> "StatsTable":
        if self.run.threads > 1:
            self.log(f"{self.run.threads} threads; a part's seconds add up over them")
        return self

    def __exit__(self, *failure: object) -> None:
        if self.run.verbose:
            print("\n".join(self._table()), file=sys.stderr, flush=True)

    def _table(self) -> Iterator[str]:
        run = self.run
        running = "stopped with the run" if run.seconds_left() > 0 else "stopped by a limit"
        running = "the gap is closed" if run.closed else running
        line = "pcarb: {:<15} {:>8} {:>8} {:>14} {:>14}  {}".format
        yield line("part", "seconds", "work", "tree", "bound", "end")
        for name, row in self.rows.items():
            values = (self._text(row.tree), self._text(min(row.bound, run.objective)))
            effort = f"{row.seconds:.2f}", f"{row.work / 1e9:.2f}"
            yield line(name, *effort, *values, row.note or running)

    def _text(self, value: float) -> str:
        return f"{self.run.unscale(value):.10g}" if math.isfinite(value) else "-"
