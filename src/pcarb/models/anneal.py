"""Our heuristic for PCMCA-WT: simulated annealing. It finds trees and proves no bound."""

from pcarb.methods.waiting_trees.annealer import Annealer
from pcarb.methods.waiting_trees.first_trees import find_first_trees
from pcarb.run import Run

PROBLEM = "pcmca-wt"
# It stops at the time limit, or after this many full episodes without a better tree.
OPTIONS = {"patience": 12}


def solve(run: Run) -> None:
    annealer = Annealer(run)
    floor = find_first_trees(run, annealer)
    for moves in annealer.slices():
        stalled = annealer.fruitless_episodes >= run.options["patience"]
        if not moves or stalled or run.objective <= floor or run.seconds_left() <= 0:
            return
