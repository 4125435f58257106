"""An example for PCMCA-WT: one variable for the arc into each vertex and its wait together."""

from pcarb.modelling import Formulation, quicksum

PROBLEM = "pcmca-wt"
OPTIONS = {"strengthen": True}


def build(model: Formulation) -> None:
    x = model.arc_variables()  # one arc into each vertex but the root
    model.add_set_cuts()  # x is a tree that keeps the precedences
    d = model.time_variables()  # entry times that follow the tree and the precedences
    c, big_m = model.cost, model.big_m

    # span[j] is the time from entering j's parent to entering j.
    span = model.variables("span", model.non_root)
    model.add(span[j] >= d[j] - d[i] - big_m * (1 - x[i, j]) for i, j in model.arcs)

    if model.options["strengthen"]:
        # Implied once x is whole, but the LP needs to be told.
        model.add(
            span[j] >= quicksum(c[arc] * x[arc] for arc in model.arcs_into(j))
            for j in model.non_root
        )

    model.run.statistics["spans"] = len(span)
    model.minimise(quicksum(span.values()))
