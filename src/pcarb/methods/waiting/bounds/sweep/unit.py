"""Raise the bound of a small instance by sweeping through time under growing budgets."""

from collections.abc import Iterator

import numpy as np

from pcarb.graphs.graph import cost_matrix, precedence_table, successors
from pcarb.methods.waiting.bounds.sweep.states import NO_ARC, NOT_ENTERED, Sweep, sweep_states
from pcarb.methods.waiting.settings import SWEEP
from pcarb.methods.waiting.unit import Shared, Step
from pcarb.run import Run

_REMEMBERED_STATES = 2**21
_SLICE_WORK = 500_000


def sweep_bound(shared: Shared) -> Iterator[Step]:
    run, size, proved = shared.run, shared.graph.size, shared.run.bound
    if not shared.is_tiny:
        return
    while not run.closed:
        # Each budget repeats the work of the last, so they are few; the last one settles it.
        bound, last = int(max(run.bound, 0)), int(run.objective) - 1
        budget = last if last - bound <= 4 else bound + (last - bound) // 2
        sweep, height = _start(run), 1
        while height > 0:
            height = sweep_states(sweep, height, budget, _SLICE_WORK // size**2)
            yield Step(10 * _SLICE_WORK, proved)
        if height == 0:
            proved = budget + 1
            run.prove(min(budget + 1, run.objective))
            continue
        parent = sweep.stack[0, size + 1 :].tolist()
        if any(_lies_below_successor(run, parent, vertex) for vertex in range(size)):
            return
        run.offer(parent)


def _start(run: Run) -> Sweep:
    graph, size = run.graph, run.graph.size
    # A state has at most `size` successors, and a search at most this many steps.
    stack = np.zeros((size * (size + SWEEP.dearest_tree + 2), 2 * size + 1), np.int16)
    stack[0, :size], stack[0, size + 1 :] = NOT_ENTERED, -1
    stack[0, graph.root] = 0
    return Sweep(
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
