"""The LP search by itself."""

import numpy as np
import pytest

from pcarb.methods.branch_and_cut.master import Master
from pcarb.methods.branch_and_cut.tree_search import TailingOff, TreeSearch
from pcarb.run import Run
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.small_instances import small_instance


@pytest.mark.parametrize("problem", ["pcmca", "pcmca-wt"])
def test_pricing_fixing_and_branching_alone_find_the_optimum(problem):
    """No heuristic, no first arcs and no cuts for the waits."""
    for seed in range(120):
        instance = small_instance(seed)
        run = Run(instance, problem, whole_costs=False)
        if np.count_nonzero(np.diff(run.graph.start)) < instance.size - 1:
            continue
        master = Master(run.graph, 1e4, timed=problem == "pcmca-wt")
        patience = TailingOff(3, 0.01)
        list(TreeSearch(run, master, lambda *_: [], lambda _: None, patience, patience).steps())
        assert run.closed
        assert run.objective == pytest.approx(enumerated_optimum(instance, problem)), seed
