"""The LP search by itself."""

import numpy as np
import pytest

from pcarb.methods.branch_and_cut.master import Master
from pcarb.methods.branch_and_cut.tree_search import Patience, TreeSearch
from pcarb.run import Run
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.small_instances import small_instance


@pytest.mark.parametrize("problem", ["pcmca", "pcmca-wt"])
def test_pricing_fixing_and_branching_alone_find_the_optimum(problem):
    """No heuristic, no first arcs and no cuts for the waits."""
    for seed in range(120):
        instance = small_instance(seed)
        state = Run(instance, problem, whole_costs=False)
        if np.count_nonzero(np.diff(state.graph.start)) < instance.size - 1:
            continue
        master = Master(state.graph, 1e4, timed=problem == "pcmca-wt")
        patience = Patience(3, 0.01)
        list(TreeSearch(state, master, lambda *_: [], lambda _: None, patience, patience).steps())
        assert state.closed
        assert state.objective == pytest.approx(enumerated_optimum(instance, problem)), seed
