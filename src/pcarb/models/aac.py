"""The paper's adjusted arc-cost model, equations (33) to (43), with its inequalities (44)."""

from pcarb.modelling import Formulation, quicksum

PROBLEM = "pcmca-wt"


def build(model: Formulation) -> None:
    c = model.cost
    x = model.arc_variables()  # (34), (41)
    model.add_set_cuts()  # (35)
    d = model.time_variables()  # (36), (37), (38)
    z = model.variables("z", model.arcs, time=True)  # (42)
    model.add(z[i, j] <= d[i] for i, j in model.arcs)  # (39)
    model.add(z[arc] <= model.big_m * x[arc] for arc in model.arcs)  # (40)
    model.add(  # (44)
        quicksum(z[arc] + c[arc] * x[arc] for arc in model.arcs_into(j)) <= d[j]
        for j in model.non_root
    )
    model.minimise(quicksum(d[j] for j in model.non_root) - quicksum(z.values()))  # (33)
