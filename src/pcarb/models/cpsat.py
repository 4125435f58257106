"""A compact CP-SAT model for PCMCA, as a peer: parents, depths and propagated ancestors."""

import numpy as np

from pcarb.methods.cp_sat import TreeModel
from pcarb.run import Run

PROBLEM = "pcmca"
# No other combination of these solved more of six comparable files in 4 s.
OPTIONS = {"linearization_level": 2, "optimize_with_core": False, "presolve": True}


def solve(run: Run) -> None:
    tree = TreeModel(run, grid=1.0 if run.whole_costs else 2.0**20)
    tree.add_tree(watched=np.arange(len(tree.cost)))
    tree.minimise(tree.arc_cost())
