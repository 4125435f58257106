"""Our exact method for PCMCA-WT: searches for trees and for bounds, which take turns."""

import re

from pcarb.methods.waiting.exact import solve_waiting_times
from pcarb.run import Run

PROBLEM = "pcmca-wt"
RELAXATIONS = ("root", "ip")
# Units to leave out, such as "beam, cores", to see what each is worth.
OPTIONS = {"without": ""}


def solve(run: Run) -> None:
    solve_waiting_times(run, re.findall(r"[\w-]+", str(run.options["without"] or "")))
