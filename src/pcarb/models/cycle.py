"""Our exact method for PCMCA-WT: searches for trees and for bounds, which take turns."""

import math

from pcarb.methods.waiting.exact import solve_waiting_times
from pcarb.problem.errors import InputError
from pcarb.run import Run

PROBLEM = "pcmca-wt"
RELAXATIONS = ("root", "ip")
# `without` has units to leave out, such as "beam, cores", to see what each is worth.
# `work_limit` ends the run when each thread has done so many billions of counted operations.
OPTIONS = {"without": "", "work_limit": None}


def solve(run: Run) -> None:
    work = run.options["work_limit"]
    if work is not None and not (isinstance(work, int | float) and work > 0):
        raise InputError(f"work_limit must be a number above 0, not {work!r}")
    solve_waiting_times(run, 1e9 * (work or math.inf))
