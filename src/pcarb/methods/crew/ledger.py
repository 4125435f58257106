"""What each part of a method has done, for the end of a verbose run's log."""

import math
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from pcarb.run import Run


@dataclass
class Entry:
    """`tree` is the last best tree that it found. Work is counted in nanoseconds, roughly."""

    seconds: float = 0.0
    work: float = 0.0
    tree: float = math.inf
    bound: float = -math.inf
    note: str = ""


class Ledger:
    """As a context, it prints its table at the end, however the run ends."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.entries: dict[str, Entry] = defaultdict(Entry)

    @contextmanager
    def working(self, name: str, since: float | None = None) -> Iterator[Entry]:
        """Whatever the block finds is this part's, and so is the time up to its end."""
        run, entry = self.run, self.entries[name]
        started = since or time.monotonic()
        tree, bound, run.source = run.objective, run.bound, name
        try:
            yield entry
        finally:
            entry.seconds += time.monotonic() - started
            entry.tree = run.objective if run.objective < tree else entry.tree
            entry.bound = run.bound if run.bound > bound else entry.bound

    def remark(self, text: str) -> None:
        if self.run.verbose:
            print(f"pcarb: {text}", file=sys.stderr, flush=True)

    def __enter__(self) -> "Ledger":
        if self.run.threads > 1:
            self.remark(f"{self.run.threads} threads; a part's seconds add up over them")
        return self

    def __exit__(self, *failure: object) -> None:
        if self.run.verbose:
            print("\n".join(self._table()), file=sys.stderr, flush=True)

    def _table(self) -> Iterator[str]:
        run = self.run
        running = "stopped with the run" if run.seconds_left() > 0 else "stopped by a limit"
        running = "the gap is closed" if run.closed else running
        row = "pcarb: {:<15} {:>8} {:>8} {:>14} {:>14}  {}".format
        yield row("part", "seconds", "work", "tree", "bound", "end")
        for name, entry in self.entries.items():
            values = (self._text(entry.tree), self._text(min(entry.bound, run.objective)))
            effort = f"{entry.seconds:.2f}", f"{entry.work / 1e9:.2f}"
            yield row(name, *effort, *values, entry.note or running)

    def _text(self, value: float) -> str:
        return f"{self.run.unscale(value):.10g}" if math.isfinite(value) else "-"
