"""PCMCA on the reduced network of the arcs that a better tree could use, which is often tiny."""

import numpy as np

from pcarb.graphs.graph import in_r, subgraph
from pcarb.kernels.jit import Flags
from pcarb.methods.pcmca.ascent import cheapest_tree
from pcarb.methods.reduction.network import ReducedNetwork
from pcarb.problem.instance import DerivedInstance
from pcarb.run import Run

# To start again is worth it if at most this share of the vertices is left.
_SMALLER = 0.7
# With more arcs for each vertex, too few vertices have only one arc or two neighbours.
_MOST_ARCS_PER_VERTEX = 5


def reduced_run(run: Run, useful: Flags) -> Run | None:
    """A run that reports to this one, and closes it if it closes. None unless much smaller."""
    graph = run.graph
    if run.solution is None or np.count_nonzero(useful) > _MOST_ARCS_PER_VERTEX * graph.size:
        return None
    if in_r(graph).mean() > _SMALLER:
        return None
    kept = useful | (np.array(run.solution.parent)[graph.head] == graph.tail)
    network = ReducedNetwork(subgraph(graph, kept), False, cheapest_tree)
    return _reporting_to(run, network) if network.size <= _SMALLER * graph.size else None


def _reporting_to(run: Run, network: ReducedNetwork) -> Run:
    assert run.solution
    graph, arcs = network.as_graph()
    ends = graph.tail.astype(np.int32), graph.head.astype(np.int32)
    instance = DerivedInstance(tuple(range(network.size)), *ends, graph.cost, network.pairs)
    inner = Run(instance, run.problem, run.whole_costs, seed=run.seed, deadline=run.deadline)
    inner.nodes, inner.cuts, inner.offered_threads = run.nodes, run.cuts, run.threads
    inner.offer(
        np.append(-1, network.links.head[network.reduced_tree(run.solution.parent)[1:] ^ 1])
    )

    def report(inner: Run) -> None:
        assert inner.solution
        run.nodes, run.cuts = inner.nodes, inner.cuts
        if inner.objective + network.fixed_cost < run.objective * (1 - 1e-12):
            taken = np.flatnonzero(np.array(inner.solution.parent)[graph.head] == graph.tail)
            # Of parallel arcs, the first is the cheapest.
            first = taken[graph.head[taken].searchsorted(np.arange(network.size))]
            run.offer(network.whole_tree(arcs[first]))
        run.prove(
            run.objective if inner.closed else min(inner.bound + network.fixed_cost, run.objective)
        )

    inner.on_progress = report
    report(inner)
    return inner
