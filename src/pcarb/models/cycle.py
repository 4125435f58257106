"""Our exact method for PCMCA-WT: annealing, and branch, cut and price with cycle cuts."""

from pcarb.methods.waiting import solve_waiting_times
from pcarb.run import Run

PROBLEM = "pcmca-wt"
RELAXATIONS = ("root", "ip")


def solve(run: Run) -> None:
    solve_waiting_times(run)
