"""da, with the cycle cuts and path cuts of our method cycle."""

from pcarb.modelling import Formulation, quicksum

PROBLEM = "pcmca-wt"
OPTIONS = {"cycles": True, "paths": True}


def build(model: Formulation) -> None:
    model.arc_variables()
    model.add_set_cuts()
    w = model.wait_variables(model.time_variables())
    if model.options["cycles"]:
        model.add_cycle_cuts(w)
    if model.options["paths"]:
        model.add_path_cuts(w)
    model.minimise(model.arc_cost() + quicksum(w.values()))
