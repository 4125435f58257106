"""Simulated annealing over parent arrays for PCMCA-WT.

It visits only trees that form no cycle together with the precedences, once each cycle of R is taken
as one vertex. These keep the precedences and have entry times.
"""

import numpy as np

from pcarb.kernels.jit import Floats, Ints, inline, ints, kernel, larger, uniform
from pcarb.local_search.parents.moves import MOST_CHANGES, ParentMove, propose
from pcarb.local_search.parents.quick_timing import TimingScratch, evaluate, new_timing
from pcarb.local_search.parents.tables import MoveTables


@inline
def _arc_cost_change(tables: MoveTables, move: ParentMove, parent: Ints, current: Ints) -> float:
    change = 0.0
    for position in range(move.length[0]):
        vertex = move.vertex[position]
        if move.old_parent[position] == current[vertex]:
            change += tables.cost[parent[vertex], vertex] - tables.cost[current[vertex], vertex]
    return change


@inline
def _plainly_cyclic(tables: MoveTables, move: ParentMove, parent: Ints) -> bool:
    """Whether a moved vertex has itself or a successor among its nearest ancestors."""
    for position in range(move.length[0]):
        vertex = move.vertex[position]
        above = parent[vertex]
        for _ in range(8):
            if above < 0:
                break
            if above == vertex or tables.precedes[vertex, above]:
                return True
            above = parent[above]
    return False


@inline
def _likely_savings(tables: MoveTables, parent: Ints, tree: TimingScratch) -> float:
    """The waiting that one move is expected to remove at most. Hoping for more only costs time."""
    longest = 0.0
    for vertex in range(1, len(parent)):
        wait = tree.time[vertex] - tree.time[parent[vertex]] - tables.cost[parent[vertex], vertex]
        longest = larger(longest, wait)
    return 0.6 * longest


@kernel
def time_quickly(tables: MoveTables, parent: Ints) -> tuple[float, Floats]:
    """The value that the annealing gives a tree, and its times."""
    timing = new_timing(tables)
    return evaluate(tables, parent, timing), timing.time


@kernel
def anneal(
    tables: MoveTables,
    current: Ints,
    best: Ints,
    moves: int,
    temperature: float,
    cooling: float,
    seed: int,
) -> tuple[float, int]:
    """Walk on from `current`, keeping the best tree of the walk in `best`.

    Returns that tree's value, and how many trees were timed.
    """
    move = ParentMove(ints(MOST_CHANGES, 0), ints(MOST_CHANGES, 0), ints(1, 0), ints(1, seed))
    tree, trial, parent = new_timing(tables), new_timing(tables), ints(len(current), 0)
    for vertex in range(len(current)):
        parent[vertex] = current[vertex]
    value = best_value = threshold = np.inf
    savings, timed = 0.0, 0
    # The first turn makes no move, and only times the start.
    for turn in range(moves + 1):
        temperature *= cooling
        move.length[0], hopeful = 0, True
        if turn:
            propose(tables, move, parent, tree)
            # Drawing the threshold first lets the arcs alone reject most moves, without timing.
            threshold = value - temperature * np.log(uniform(move.random) + 1e-13)
            hopeful = (
                move.length[0] > 0
                and value + _arc_cost_change(tables, move, parent, current) - savings <= threshold
                and not _plainly_cyclic(tables, move, parent)
            )
        timed += hopeful
        new_value = evaluate(tables, parent, trial) if hopeful else np.inf
        accepted = new_value <= threshold
        for position in range(move.length[0]):
            vertex = move.vertex[position]
            parent[vertex] = current[vertex] = parent[vertex] if accepted else current[vertex]
        if not accepted:
            continue
        if new_value == np.inf:
            break
        for vertex in range(len(parent)):
            tree.first_child[vertex] = trial.first_child[vertex]
            tree.next_sibling[vertex] = trial.next_sibling[vertex]
        value, savings = new_value, _likely_savings(tables, current, trial)
        if value <= best_value:
            best_value = value
            for vertex in range(len(parent)):
                best[vertex] = current[vertex]
    return best_value, timed
