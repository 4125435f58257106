"""Where both waiting-time methods begin: greedy trees, and the PCMCA optimum."""

import time
from contextlib import suppress

import numpy as np

from pcarb.methods.pcmca.method import solve_pcmca
from pcarb.methods.waiting_trees.annealer import Annealer
from pcarb.problem.solution import PCMCA
from pcarb.run import Run, Stop

_SHARE_OF_TIME = 0.25
_MOST_SECONDS = 60.0


def find_first_trees(run: Run, annealer: Annealer) -> float:
    """Offer the first trees, and return a bound on PCMCA, which bounds PCMCA-WT too."""
    annealer.start()
    seconds = min(_SHARE_OF_TIME * run.seconds_left(), _MOST_SECONDS)
    untimed = Run(
        run.instance, PCMCA, run.whole_costs, seed=run.seed, deadline=time.monotonic() + seconds
    )
    untimed.graph = run.graph
    with suppress(Stop):
        solve_pcmca(untimed)
    if untimed.solution:
        run.offer(untimed.solution.parent)
        annealer.start(guide=np.array(untimed.solution.parent))
    return untimed.bound
