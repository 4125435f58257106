"""Our heuristic for PCMCA-WT: beam search and annealing. It finds trees and proves no bound."""

from pcarb.methods.waiting.heuristic import PATIENCE, find_waiting_trees
from pcarb.run import Run

PROBLEM = "pcmca-wt"
# It stops at the time limit, or once each search has made this many full tries in vain.
OPTIONS = {"patience": PATIENCE}


def solve(run: Run) -> None:
    find_waiting_trees(run, run.options["patience"])
