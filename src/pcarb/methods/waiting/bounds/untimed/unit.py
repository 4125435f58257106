"""PCMCA bounds PCMCA-WT, since waits are not negative, and its trees are good starts."""

from collections.abc import Iterator

import numpy as np

from pcarb.methods.pcmca.method import pcmca_steps
from pcarb.methods.waiting.unit import Shared, Step
from pcarb.problem.solution import PCMCA
from pcarb.run import Run

# It is left once its own gap is this small a share of the whole.
_NEGLIGIBLE = 0.03


def untimed_bound(shared: Shared) -> Iterator[Step]:
    run = shared.run
    untimed = Run(run.instance, PCMCA, run.whole_costs, seed=run.seed, deadline=run.deadline)
    untimed.graph, untimed.on_progress = run.graph, lambda untimed: run.prove(untimed.bound)
    offered = None
    for work in pcmca_steps(untimed):
        if untimed.solution and untimed.solution is not offered:
            offered = untimed.solution
            run.offer(offered.parent)
            shared.hints.append(np.array(offered.parent))
        yield Step(work, untimed.bound)
        if untimed.objective - untimed.bound < _NEGLIGIBLE * (run.objective - run.bound) < np.inf:
            return
