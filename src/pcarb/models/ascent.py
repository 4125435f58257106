"""Our exact method for PCMCA: dual ascent, then branch, cut and price."""

from pcarb.methods.pcmca.method import solve_pcmca
from pcarb.run import Run

PROBLEM = "pcmca"
RELAXATIONS = ("lp", "root", "ip")


def solve(run: Run) -> None:
    solve_pcmca(run)
