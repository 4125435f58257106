"""Branch, cut and price over the arcs and the waits. This unit alone settles any instance."""

import itertools

import numpy as np

from pcarb.graphs.graph import Graph, dearest_tree_cost, parents
from pcarb.inequalities.cycles import CycleSeparator, timing_pairs_of
from pcarb.inequalities.paths import MOST_ARCS, AveragedPathSeparator
from pcarb.inequalities.rows import LpPoint
from pcarb.methods.branch_and_cut.cuts import MasterCut, SetSeparator
from pcarb.methods.branch_and_cut.master import LpResult
from pcarb.methods.branch_and_cut.tree_search import TailingOff, TreeSearch
from pcarb.methods.pcmca.ascent import start_master
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.unit import Search, Turn, Unit, first_ascent


def _branch_and_cut(state: WaitingState) -> Search:
    run, settings = state.run, state.settings.cuts
    yield Turn(
        (settings.work_per_vertex + settings.work_per_pair * run.graph.size) * run.graph.size
    )
    yield from first_ascent(state)
    # Some best timing has no entry time above the cost of the tree's arcs.
    ceiling = min(run.objective, run.graph.size * dearest_tree_cost(run.graph) + 1)
    useful, calls = state.possible.mask(), itertools.count(1)
    master = start_master(run, state.ascent, useful, ceiling, timed=True)

    def hint(relaxed: LpResult) -> None:
        if (point := relaxed.point) and next(calls) % settings.guide_every == 0:
            by_value = point.arcs[np.argsort(point.x, kind="stable")]
            state.hints.append(parents(master.graph, by_value))

    separate = _CutSeparator(state, master.graph)
    rounds = settings.root_rounds_with_paths if separate.paths else settings.root_rounds
    search = TreeSearch(
        run,
        master,
        separate,
        hint,
        TailingOff(rounds, settings.root_share),
        TailingOff(settings.node_rounds, settings.node_share),
    )
    done, suited = 0.0, state.small and state.width > settings.least_width
    for idle in search.steps():
        work, warming_up = master.work + separate.work, search.nodes < settings.warming_nodes
        state.possible.learn(search.least_cost, useful)
        yield Turn(
            work - done,
            search.bound,
            idle,
            settings.least_share * (suited and warming_up),
            search.open,
        )
        done, search.least_cost = work, state.possible.least_cost[useful]
    return "its search is complete"


class _CutSeparator:
    """Separates the cheap families of cuts, and the dear ones once those add little."""

    def __init__(self, state: WaitingState, graph: Graph) -> None:
        self.sets = SetSeparator(graph, depth=2)
        pairs = timing_pairs_of(state.run)
        self.cycles = CycleSeparator(graph, pairs, state.typical_span, state.random)
        fits = state.small and len(graph.cost) <= MOST_ARCS
        wanted = fits and "paths" not in state.settings.without
        self.paths = AveragedPathSeparator(graph, state.typical_span) if wanted else None

    @property
    def work(self) -> float:
        return self.cycles.work + (self.paths.work if self.paths else 0)

    def __call__(self, point: LpPoint, is_root: bool) -> list[MasterCut]:
        cuts = self.sets(point)
        if len(cuts) >= 3 + len(point.wait) // 10 and is_root:
            return cuts
        cuts += self.cycles(point)
        if is_root and self.paths:
            cuts += self.paths(point)
        return cuts


CUTS = Unit("cuts", "bounds", _branch_and_cut, needs_tree=False, parts=("paths",), settles=True)
