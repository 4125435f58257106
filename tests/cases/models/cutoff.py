"""A cutoff below the optimum."""

PROBLEM = "pcmca"


def build(model):
    model.arc_variables()
    model.add_set_cuts()
    model.minimise(model.arc_cost())
    model.scip.setObjlimit(1)
