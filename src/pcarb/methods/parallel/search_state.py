"""What all searches of a run know."""

from collections import deque

import numpy as np

from pcarb.kernels.jit import Ints
from pcarb.methods.parallel.possible_arcs import PossibleArcs
from pcarb.run import Run


class SearchState:
    """What all searches of a run share: its best tree and bound, the possible arcs, and hints."""

    def __init__(self, run: Run) -> None:
        self.run, self.graph, self.possible = run, run.graph, PossibleArcs(run)
        self.random = np.random.default_rng(run.seed)
        # Parent arrays that bounds suggest. They may be no trees.
        self.hints: deque[Ints] = deque(maxlen=1)

    def seed(self) -> int:
        return int(self.random.integers(2**62))
