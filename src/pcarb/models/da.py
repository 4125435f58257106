"""The paper's distance-accumulation model, equations (16) to (24)."""

from pcarb.modelling import Formulation, quicksum

PROBLEM = "pcmca-wt"


def build(model: Formulation) -> None:
    model.arc_variables()  # (17), (23)
    model.add_set_cuts()  # (18)
    d = model.time_variables()  # (19), (20), (22)
    w = model.wait_variables(d)  # (21)
    model.minimise(model.arc_cost() + quicksum(w.values()))  # (16)
