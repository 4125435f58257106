"""The cycle cuts of a whole tree, found exactly and at any length."""

from itertools import pairwise

import networkx as nx
import numpy as np

from pcarb.graphs.graph import subgraph
from pcarb.inequalities.cycles import CycleSeparator
from pcarb.inequalities.rows import ListedCut, LpPoint
from pcarb.inequalities.walks import candidate_steps

_MOST_CUTS, _NOISE = 20, 1e-9


def long_cycle_cuts(separator: CycleSeparator, point: LpPoint) -> list[ListedCut]:
    """None are found only if the tree has entry times with the point's waits."""
    steps = candidate_steps(subgraph(separator.graph, point.arcs[point.x > 0.5]), separator.barred)
    is_backward, wait, cuts = steps.vertex != steps.target, point.wait.copy(), list[ListedCut]()
    ends = list(zip(steps.source.tolist(), steps.target.tolist(), strict=True))
    noise = _NOISE * max(float(steps.gain.max(initial=0)), 1)
    while len(cuts) < _MOST_CUTS:
        loss = is_backward * wait[steps.vertex] - steps.gain + noise
        graph = nx.DiGraph()
        graph.add_edges_from(separator.pairs.tolist(), weight=0.0, step=-1)
        for step, (source, target) in enumerate(ends):
            if not graph.has_edge(source, target) or loss[step] < graph[source][target]["weight"]:
                graph.add_edge(source, target, weight=loss[step], step=step)
        try:
            cycle = nx.find_negative_cycle(graph, separator.graph.root)
        except nx.NetworkXError:
            break
        walk = [step for u, v in pairwise(cycle) if (step := graph[u][v]["step"]) >= 0]
        cuts.append(cut := separator.cut(steps, walk))
        if not len(cut.waiting):
            break
        # Paying for this one brings the next to light.
        wait[cut.waiting[0]] -= float(np.sum(loss[walk])) - noise * len(walk)
    return cuts
