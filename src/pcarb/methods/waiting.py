"""PCMCA-WT to optimality: annealing in turns with branch, cut and price over x and the waits."""

from collections.abc import Iterator

import numpy as np

from pcarb.graphs.graph import Graph, dearest_tree_cost, parents
from pcarb.methods.branch_and_cut.cuts import Cut, Point, SetSeparator
from pcarb.methods.branch_and_cut.master import Master, Relaxed
from pcarb.methods.branch_and_cut.tree_search import Patience, TreeSearch
from pcarb.methods.pcmca.ascent import Ascent, start_master
from pcarb.methods.waiting_bounds.cycles.separator import CycleSeparator
from pcarb.methods.waiting_bounds.path_cuts import PathSeparator
from pcarb.methods.waiting_bounds.sweep.budgets import sweep_slices
from pcarb.methods.waiting_trees.annealer import Annealer
from pcarb.methods.waiting_trees.first_trees import find_first_trees
from pcarb.run import Run

# Turns are counted in work and not in seconds, so that a seed gives the same run on any machine.
# At these rates the parts take about equally long; annealing gets less as it stops finding trees.
_MOVES_PER_LP_ROW = 30
_SWEEP_WORK_PER_LP_ROW = 1500
_NODES_BEFORE_SWEEP = 50
_OPENING_MOVES_PER_VERTEX = 600
_GUIDED_MOVES_PER_VERTEX = 100
_GUIDE_EVERY = 10
# Path cuts are dense.
_MOST_ARCS_FOR_PATH_CUTS = 40_000


def solve_waiting_times(run: Run) -> None:
    annealer = Annealer(run)
    run.prove(find_first_trees(run, annealer))
    annealing, sweeping = _Turns(run, annealer.slices()), _Turns(run, sweep_slices(run))
    annealing.work(_OPENING_MOVES_PER_VERTEX * min(run.graph.size, 200))
    if run.closed:
        return
    # Some best timing has no entry time above the cost of the tree's arcs.
    ceiling = min(run.objective, run.graph.size * dearest_tree_cost(run.graph) + 1)
    master = start_master(run, Ascent(run), ceiling, timed=True)
    typical_cost = (run.objective if run.solution else max(run.bound, 1)) / run.graph.size
    search = TreeSearch(
        run,
        master,
        _Separator(run, master.graph, typical_cost),
        lambda relaxed: _follow_lp(run, annealer, master, relaxed),
        root_patience=Patience(15, 0.003),
        node_patience=Patience(1, 0.3),
    )
    for _ in search.steps():
        rows = run.graph.size + len(master.cuts)
        annealing.work(_MOVES_PER_LP_ROW * rows / (1 + annealer.fruitless_episodes / 4))
        if run.nodes > _NODES_BEFORE_SWEEP:
            sweeping.work(_SWEEP_WORK_PER_LP_ROW * rows)


class _Turns:
    """Runs a search in slices, each of which says how much work it was."""

    def __init__(self, run: Run, slices: Iterator[int]) -> None:
        self.run, self.slices, self.credit = run, slices, 0.0

    def work(self, amount: float) -> None:
        self.credit += amount
        while self.credit > 0 and not self.run.closed:
            self.run.check_time()
            self.credit -= next(self.slices, 0) or self.credit


class _Separator:
    """The cheap families first; the dear ones once those have little to add."""

    def __init__(self, run: Run, graph: Graph, typical_cost: float) -> None:
        self.sets = SetSeparator(graph, depth=2)
        self.cycles = CycleSeparator(graph, run.timing_pairs, typical_cost)
        small = len(graph.cost) <= _MOST_ARCS_FOR_PATH_CUTS
        self.paths = PathSeparator(graph, typical_cost) if small else None

    def __call__(self, point: Point, is_root: bool) -> list[Cut]:
        cuts = self.sets(point)
        if len(cuts) < 3 + len(point.wait) // 10 or not is_root:
            cuts += self.cycles(point)
            if is_root and self.paths:
                cuts += self.paths(point)
        return cuts


def _follow_lp(run: Run, annealer: Annealer, master: Master, relaxed: Relaxed) -> None:
    if relaxed.point and run.nodes % _GUIDE_EVERY == 2:
        by_value = relaxed.point.arcs[np.argsort(relaxed.point.x)]
        guide = parents(master.graph, by_value)
        annealer.start(guide, _GUIDED_MOVES_PER_VERTEX * min(run.graph.size, 200))
