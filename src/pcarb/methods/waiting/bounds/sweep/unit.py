"""Raise the bound of a small instance by sweeping through time under growing budgets."""

import numpy as np

from pcarb.graphs.graph import Graph, cost_matrix, precedence_table, successors
from pcarb.methods.waiting.bounds.sweep.states import NO_ARC, NOT_ENTERED, SweepSearch, sweep_states
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.unit import Search, Turn, Unit, off_grid, too_large
from pcarb.run import Run

_REMEMBERED_STATES = 2**21
_SLICE_WORK = 500_000


def _sweep_bound(state: WaitingState) -> Search:
    run, size, proved = state.run, state.graph.size, state.run.bound
    while not run.closed:
        # Each budget repeats the work of the last, so they are few; the last one settles it.
        bound, last = int(max(run.bound, 0)), int(run.objective) - 1
        budget = last if last - bound <= 4 else bound + (last - bound) // 2
        sweep, height = _start(state.possible.graph(budget), budget), 1
        while height > 0:
            height = sweep_states(sweep, height, budget, _SLICE_WORK // size**2)
            yield Turn(10 * _SLICE_WORK, proved)
        if height == 0:
            proved = budget + 1
            run.prove(min(budget + 1, run.objective))
            continue
        parent = sweep.stack[0, size + 1 :].tolist()
        if any(_lies_below_successor(run, parent, vertex) for vertex in range(size)):
            return "it found a vertex below its successor, over free arcs"
        run.offer(parent)
    return "the gap is closed"


def _start(graph: Graph, budget: int) -> SweepSearch:
    size = graph.size
    # A state has at most `size` successors, and a search at most this many steps.
    stack = np.zeros((size * (size + budget + 3), 2 * size + 1), np.int16)
    stack[0, :size], stack[0, size + 1 :] = NOT_ENTERED, -1
    stack[0, graph.root] = 0
    return SweepSearch(
        graph.root,
        np.minimum(cost_matrix(graph), NO_ARC).astype(np.int64),
        precedence_table(graph) @ (1 << np.arange(size)),
        stack,
        np.zeros((min(_REMEMBERED_STATES, 4**size), size + 1), np.int16),
    )


def _lies_below_successor(run: Run, parent: list[int], vertex: int) -> bool:
    above = parent[vertex]
    while above >= 0 and above not in successors(run.graph, vertex):
        above = parent[above]
    return above >= 0


def _skip_reason(state: WaitingState) -> str | None:
    settings = state.settings.sweep
    if state.run.objective > settings.dearest_tree:
        return off_grid(state) or f"the best tree costs more than {settings.dearest_tree} steps"
    return off_grid(state) or too_large(state, settings.most_vertices)


SWEEP = Unit("sweep", "bounds", _sweep_bound, _skip_reason, levels=("ip",))
