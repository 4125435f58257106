"""Our exact method for PCMCA: dual ascent, then branch, cut and price."""

from pcarb.engine.run import Run
from pcarb.search.pcmca import solve_pcmca

PROBLEM = "pcmca"
RELAXATIONS = ("lp", "root", "ip")


def solve(run: Run) -> None:
    solve_pcmca(run)
