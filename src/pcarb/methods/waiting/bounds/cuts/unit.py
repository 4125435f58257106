"""Branch, cut and price over the arcs and the waits. This unit alone settles any instance."""

import itertools

import numpy as np

from pcarb.graphs.graph import Graph, dearest_tree_cost, parents
from pcarb.kernels.jit import Floats
from pcarb.methods.branch_and_cut.cuts import LpPoint, MasterCut, SetSeparator
from pcarb.methods.branch_and_cut.master import LpResult
from pcarb.methods.branch_and_cut.tree_search import TailingOff, TreeSearch
from pcarb.methods.pcmca.ascent import start_master
from pcarb.methods.waiting.bounds.cuts.cycles import CycleSeparator
from pcarb.methods.waiting.bounds.cuts.paths import PathSeparator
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
        self.settings = settings = state.settings.cuts
        self.sets = SetSeparator(graph, depth=2)
        # Of large classes, the walks take only the pairs of one vertex of each.
        sets = state.run.instance.successors
        pairs = sets.entries if sets.has_large_classes else state.run.timing_pairs
        self.cycles = CycleSeparator(graph, pairs, state.typical_span, state.random)
        fits = state.small and len(graph.cost) <= settings.most_arcs_for_paths
        wanted = fits and "paths" not in state.settings.without
        self.paths = PathSeparator(graph, state.typical_span, settings) if wanted else None
        self.average, self.average_wait = np.zeros(len(graph.cost)), np.zeros(graph.size)

    @property
    def work(self) -> float:
        return self.cycles.work + (self.paths.work if self.paths else 0)

    def __call__(self, point: LpPoint, is_root: bool) -> list[MasterCut]:
        cuts = self.sets(point)
        if len(cuts) >= 3 + len(point.wait) // 10 and is_root:
            return cuts
        cuts += self.cycles(point)
        if is_root and self.paths:
            x = np.zeros(len(self.average))
            x[point.arcs] = point.x
            found = [
                cut
                for cut in self.paths(self._averaged(x, point))
                if x[cut.arcs] @ cut.coefficients + point.wait[cut.waiting].sum() < 0.999 * cut.rhs
            ]
            cuts += found or self.paths(point)
        return cuts

    def _averaged(self, x: Floats, point: LpPoint) -> LpPoint:
        """LP solutions jump about. A cut against their running mean holds for many of them."""
        split = self.settings.averaging if self.average.any() else 1.0
        self.average += split * (x - self.average)
        self.average_wait = (1 - split) * self.average_wait + split * point.wait
        arcs = np.flatnonzero(self.average > 1e-3)
        return LpPoint(arcs, self.average[arcs], self.average_wait)


CUTS = Unit("cuts", "bounds", _branch_and_cut, needs_tree=False, parts=("paths",), settles=True)
