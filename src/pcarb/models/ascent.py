"""Our exact method for PCMCA: dual ascent, then branch, cut and price."""

from pcarb.methods.pcmca.method import solve_pcmca
from pcarb.run import Run

PROBLEM = "pcmca"
RELAXATIONS = ("lp", "root", "ip")
# `without` has units to leave out, "exchange" or "reduction", to see what each is worth.
OPTIONS = {"without": ""}


def solve(run: Run) -> None:
    solve_pcmca(run)
