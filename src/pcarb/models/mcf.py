"""The paper's multi-commodity flow model, equations (5) to (15)."""

from pcarb.graphs.graph import successor_mask
from pcarb.modelling import Formulation, quicksum

PROBLEM = "pcmca-wt"


def build(model: Formulation) -> None:
    _require_room(model)
    model.arc_variables()  # (6), (13)
    for k in model.non_root:
        _send_unit_flow(model, k)
    d = model.time_variables()  # (8), (9), (11)
    w = model.wait_variables(d)  # (10)
    model.minimise(model.arc_cost() + quicksum(w.values()))  # (5)


def _require_room(model: Formulation) -> None:
    graph, flow_variables = model.run.graph, 0
    for k in model.non_root:
        allowed = ~successor_mask(graph, k)
        flow_variables += int((allowed[graph.tail] & allowed[graph.head]).sum())
        model.require_room(2 * flow_variables)  # each has its row (12)


def _send_unit_flow(model: Formulation, k: int) -> None:
    # An arc at a successor of k is in no row (7), so its y is left out.
    successor = successor_mask(model.run.graph, k).tolist()
    arcs = [(i, j) for i, j in model.arcs if not successor[i] and not successor[j]]
    y = model.variables("y", ((k, i, j) for i, j in arcs), binary=True)  # (14)
    net_outflow = {i: quicksum([]) for i in model.vertices if not successor[i]}
    for i, j in arcs:
        net_outflow[i] += y[k, i, j]
        net_outflow[j] += -y[k, i, j]
    model.add(flow == (i == model.root) - (i == k) for i, flow in net_outflow.items())  # (7)
    model.add(y[k, i, j] <= model.x[i, j] for i, j in arcs)  # (12)
