"""PCMCA on the core of the arcs that a better tree could use, which is often tiny."""

import numpy as np

from pcarb.graphs.graph import subgraph
from pcarb.kernels.jit import Flags
from pcarb.methods.pcmca.ascent import cheapest_tree
from pcarb.methods.reduction.core import Core
from pcarb.methods.reduction.links import tails
from pcarb.problem.instance import DerivedInstance
from pcarb.run import Run

# To start again is worth it if at most this share of the vertices is left.
_SMALLER = 0.7
# With more arcs for each vertex, too few vertices have only one arc or two neighbours.
_MOST_ARCS_PER_VERTEX = 5


def run_on_core(run: Run, useful: Flags) -> Run | None:
    """A run that reports to this one, and closes it if it closes. None unless much smaller."""
    graph = run.graph
    if run.solution is None or np.count_nonzero(useful) > _MOST_ARCS_PER_VERTEX * graph.size:
        return None
    in_r = np.diff(graph.after_start) > 0
    in_r[graph.after[graph.after_start[graph.root + 1] :]] = True
    in_r[graph.after[: graph.after_start[graph.root]]] = True
    if in_r.mean() > _SMALLER:
        return None
    kept = useful | (np.array(run.solution.parent)[graph.head] == graph.tail)
    core = Core(subgraph(graph, kept), False, cheapest_tree)
    return _reporting_to(run, core) if core.size <= _SMALLER * graph.size else None


def _reporting_to(run: Run, core: Core) -> Run:
    assert run.solution
    tail, head, cost = tails(core.links), core.links.head, core.links.cost
    dearest_first = np.argsort(-cost, kind="stable")[np.count_nonzero(np.isinf(cost)) :]
    ends = tail[dearest_first].astype(np.int32), head[dearest_first].astype(np.int32)
    instance = DerivedInstance(tuple(range(core.size)), *ends, cost[dearest_first], core.pairs)
    inner = Run(instance, run.problem, run.whole_costs, seed=run.seed, deadline=run.deadline)
    inner.nodes, inner.cuts = run.nodes, run.cuts
    inner.offer(np.append(-1, tail[core.core_tree(run.solution.parent)[1:]]))

    def report(inner: Run) -> None:
        assert inner.solution
        run.nodes, run.cuts = inner.nodes, inner.cuts
        if inner.objective + core.settled < run.objective * (1 - 1e-12):
            # Of parallel arcs, the last is the cheapest.
            arcs = dearest_first[np.array(inner.solution.parent)[ends[1]] == ends[0]]
            arc_into = np.full(core.size, -1)
            arc_into[head[arcs]] = arcs
            run.offer(core.whole_tree(arc_into))
        run.prove(run.objective if inner.closed else min(inner.bound + core.settled, run.objective))

    inner.on_progress = report
    report(inner)
    return inner
