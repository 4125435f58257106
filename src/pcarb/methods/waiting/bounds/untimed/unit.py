"""PCMCA bounds PCMCA-WT, since waits are not negative, and its trees are good starts."""

import numpy as np

from pcarb.methods.parallel.unit_stats import StatsTable
from pcarb.methods.pcmca.method import pcmca_steps
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.unit import Search, Turn, Unit
from pcarb.problem.solution import PCMCA
from pcarb.run import Run

# It is left once its own gap is this small a share of the whole.
_NEGLIGIBLE = 0.03


def _untimed_bound(state: WaitingState) -> Search:
    run = state.run
    untimed = Run(run.instance, PCMCA, run.whole_costs, seed=run.seed, deadline=run.deadline)
    untimed.graph, untimed.on_progress = run.graph, lambda untimed: run.prove(untimed.bound)
    offered, ascended = None, 0
    for work in pcmca_steps(untimed, state.ascent, StatsTable(untimed)):
        if state.ascent.passes > ascended:
            ascended = state.ascent.passes
            state.take_in_ascent()
        state.untimed_bound = max(state.untimed_bound, untimed.bound)
        if untimed.solution and untimed.solution is not offered:
            offered = untimed.solution
            run.offer(offered.parent)
            state.hints.append(np.array(offered.parent))
        yield Turn(work, untimed.bound)
        if untimed.objective - untimed.bound < _NEGLIGIBLE * (run.objective - run.bound) < np.inf:
            break
    return "PCMCA is solved" if untimed.closed else "PCMCA has next to no gap left"


UNTIMED = Unit("untimed", "bounds", _untimed_bound, needs_tree=False)
