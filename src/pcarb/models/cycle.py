"""Our exact method for PCMCA-WT: annealing, and branch, cut and price with cycle cuts."""

from pcarb.engine.run import Run
from pcarb.search.waiting_times import solve_waiting_times

PROBLEM = "pcmca-wt"
RELAXATIONS = ("root", "ip")


def solve(run: Run) -> None:
    solve_waiting_times(run)
