"""All families of cuts for the LP over arcs and waits."""

import numpy as np

from pcarb.graphs.graph import Graph
from pcarb.inequalities.cycles import CycleSeparator, timing_pairs_of
from pcarb.inequalities.paths import MOST_ARCS, MOST_VERTICES, AveragedPathSeparator
from pcarb.inequalities.rows import LpPoint
from pcarb.methods.branch_and_cut.cuts import MasterCut, SetSeparator
from pcarb.run import Run


class TimedSeparator:
    """Separates the cheap families of cuts, and the dear ones once those add little."""

    def __init__(
        self,
        graph: Graph,
        run: Run,
        typical_span: float,
        random: np.random.Generator,
        with_paths: bool = True,
    ) -> None:
        self.sets = SetSeparator(graph, depth=2)
        self.cycles = CycleSeparator(graph, timing_pairs_of(run), typical_span, random)
        fits = graph.size <= MOST_VERTICES and len(graph.cost) <= MOST_ARCS
        self.paths = AveragedPathSeparator(graph, typical_span) if fits and with_paths else None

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
