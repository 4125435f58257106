"""The lines of a verbose run."""

import math
import sys
from collections.abc import Iterator

from pcarb.formats.text import printable
from pcarb.records.statistics import ScipStatistics
from pcarb.runner.outcome import Outcome

# Once there are this many lines, a better bound alone gets one only every so many seconds.
_MANY_LINES, _PAUSE_SECONDS = 2000, 1.0


class VerboseLog:
    """Prints a line for each better tree and bound, with the unit that found it."""

    def __init__(self) -> None:
        self.lines, self.last = 0, Outcome(seconds=-math.inf)

    def note(self, outcome: Outcome) -> None:
        is_new = outcome.status or outcome.objective < self.last.objective
        # A solver that names no parts has a log of its own.
        named_bound = outcome.source and outcome.bound > self.last.bound
        due = outcome.seconds > self.last.seconds + _PAUSE_SECONDS
        if is_new or due or (named_bound and self.lines < _MANY_LINES):
            self.lines, self.last = self.lines + 1, outcome
            by = outcome.source and f"   by {outcome.source}"
            print(f"pcarb: {outcome.as_line()}   {outcome.nodes} nodes   {outcome.cuts} cuts{by}")


def print_statistics(outcome: Outcome) -> None:
    """From the supervisor, so that a run that had to be killed has them too."""
    lines = [f"{printable(name)}: {printable(value)}" for name, value in outcome.statistics.items()]
    if outcome.scip_statistics:
        lines += _scip_lines(outcome.scip_statistics, outcome.objective)
    for line in lines:
        print(f"pcarb: {line}", file=sys.stderr)


def _scip_lines(own: ScipStatistics, tree: float) -> Iterator[str]:
    yield (
        f"{own['variables']:,} variables, {own['integer_variables']:,} of them integer; "
        f"{own['rows']:,} rows, {own['deferred_rows']:,} of them deferred"
    )
    yield (
        f"seconds to build {own['build_seconds']:.2f}, presolve {own['presolve_seconds']:.2f}, "
        f"solve LPs {own['lp_seconds']:.2f}, separate {own['separation_seconds']:.2f}"
    )
    first, last = own["first_lp_bound"], own["root_bound"]
    if first is not None:
        yield f"the root's LP rose from {first:.10g} to {last:.10g}"
    gap = tree - first if first is not None and first < tree < math.inf else None
    rows = [["separator", "calls", "cuts", "seconds", "root gain", "gap closed"]]
    for row in own["separators"]:
        counts = f"{row['calls']:,}", f"{row['cuts']:,}", f"{row['seconds']:.3f}"
        share = f"{row['root_gain'] / gap:.1%}" if gap else "-"
        rows.append([printable(row["name"]), *counts, f"{row['root_gain']:.6g}", share])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *figures in rows:
        yield "  ".join([name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])])
