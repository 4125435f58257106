"""Branch, cut and price over the arcs and the waits. This unit alone settles any instance."""

import itertools
from collections.abc import Iterator

import numpy as np

from pcarb.graphs.graph import Graph, dearest_tree_cost, parents
from pcarb.kernels.jit import Floats
from pcarb.methods.branch_and_cut.cuts import Cut, Point, SetSeparator
from pcarb.methods.branch_and_cut.master import Relaxed
from pcarb.methods.branch_and_cut.tree_search import Patience, TreeSearch
from pcarb.methods.pcmca.ascent import Ascent, start_master
from pcarb.methods.waiting.bounds.cuts.cycles import CycleSeparator
from pcarb.methods.waiting.bounds.cuts.paths import PathSeparator
from pcarb.methods.waiting.settings import CUTS
from pcarb.methods.waiting.unit import Shared, Step


def branch_and_cut(shared: Shared, path_cuts: bool = True) -> Iterator[Step]:
    run = shared.run
    # The LP is slow to build, so on a large graph others go first.
    yield Step(30_000 * run.graph.size, idle=True)
    # Some best timing has no entry time above the cost of the tree's arcs.
    ceiling = min(run.objective, run.graph.size * dearest_tree_cost(run.graph) + 1)
    master = start_master(run, Ascent(run), ceiling, timed=True)

    calls = itertools.count(1)

    def hint(relaxed: Relaxed) -> None:
        if relaxed.point and next(calls) % CUTS.guide_every == 0:
            shared.hints.append(
                parents(master.graph, relaxed.point.arcs[np.argsort(relaxed.point.x)])
            )

    separate = _Separator(shared, master.graph, path_cuts)
    search = TreeSearch(
        run,
        master,
        separate,
        hint,
        Patience(CUTS.root_rounds, CUTS.root_share),
        Patience(CUTS.node_rounds, CUTS.node_share),
    )
    done, suited = 0.0, shared.small and not shared.is_ordered(CUTS.least_width_share)
    for _ in search.steps():
        work = master.work + separate.work
        yield Step(
            work - done, search.bound, warming_up=suited and search.nodes < CUTS.warming_nodes
        )
        done = work


class _Separator:
    """The cheap families first; the dear ones once those have little to add."""

    def __init__(self, shared: Shared, graph: Graph, path_cuts: bool) -> None:
        self.sets = SetSeparator(graph, depth=2)
        self.cycles = CycleSeparator(
            graph, shared.run.timing_pairs, shared.typical_span, shared.random
        )
        wanted = path_cuts and shared.small and len(graph.cost) <= CUTS.most_arcs_for_paths
        self.paths = PathSeparator(graph, shared.typical_span) if wanted else None
        self.average, self.average_wait = np.zeros(len(graph.cost)), np.zeros(graph.size)

    @property
    def work(self) -> float:
        return self.cycles.work + (self.paths.work if self.paths else 0)

    def __call__(self, point: Point, is_root: bool) -> list[Cut]:
        cuts = self.sets(point)
        if len(cuts) >= 3 + len(point.wait) // 10 and is_root:
            return cuts
        cuts += self.cycles(point)
        if is_root and self.paths:
            x = np.zeros(len(self.average))
            x[point.arcs] = point.x
            found = [
                cut
                for cut in self.paths(self._steadied(x, point))
                if x[cut.arcs] @ cut.coefficients + point.wait[cut.waiting].sum() < 0.999 * cut.rhs
            ]
            cuts += found or self.paths(point)
        return cuts

    def _steadied(self, x: Floats, point: Point) -> Point:
        """LP solutions jump about. A cut against their running mean holds for many of them."""
        share = CUTS.steadying if self.average.any() else 1.0
        self.average += share * (x - self.average)
        self.average_wait = (1 - share) * self.average_wait + share * point.wait
        arcs = np.flatnonzero(self.average > 1e-3)
        return Point(arcs, self.average[arcs], self.average_wait)
