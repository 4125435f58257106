"""The path-based model that the paper compares with, projected onto x.

The original propagates u[t, j] >= u[t, i] + x[i, j] - 1 from u[t, t] = 1 and asks u[t, s] = 0 for
(s, t) in R. Such u exist exactly when the sum of 1 - x along each path from t to s is at least 1.
"""

from pcarb.modelling import Formulation
from pcarb.scip.separators import connectivity_separator, path_separator

PROBLEM = "pcmca"


def build(model: Formulation) -> None:
    model.arc_variables()
    model.add_separator(connectivity_separator(model.run.graph), name="connectivity cuts")
    model.add_separator(path_separator(model.run.graph), name="forbidden paths")
    model.minimise(model.arc_cost())
