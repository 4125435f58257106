"""The paper's set-based model, equations (1) to (4)."""

from pcarb.modelling import Formulation

PROBLEM = "pcmca"


def build(model: Formulation) -> None:
    model.arc_variables()  # (2), (4)
    model.add_set_cuts()  # (3)
    model.minimise(model.arc_cost())  # (1)
