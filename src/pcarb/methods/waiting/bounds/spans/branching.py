"""Branch and cut over the span columns, once their relaxation has stalled."""

import itertools
from collections.abc import Iterator

import numpy as np

from pcarb.graphs.graph import parents, subgraph
from pcarb.methods.branch_and_cut.cuts import Cut, ListedCut, Point
from pcarb.methods.branch_and_cut.master import Master
from pcarb.methods.branch_and_cut.tree_search import Node, Patience, TreeSearch
from pcarb.methods.waiting.bounds.spans.relaxation import Relaxation
from pcarb.methods.waiting.shared import Shared
from pcarb.methods.waiting.unit import Turn

_ROOT_PATIENCE = Patience(5, 0.01)


def branch_on_spans(
    shared: Shared, relaxation: Relaxation, unit: float, typical: float
) -> Iterator[Turn]:
    search, done = _SpanSearch(shared, relaxation, unit, typical), relaxation.work
    for idle in search.steps():
        work = search.master.work + relaxation.work
        yield Turn(work - done, search.bound, idle, share=search.open)
        done = work
        if search.stuck:
            return


class _SpanSearch(TreeSearch):
    """The columns are parallel arcs, so a split parts a vertex's short spans from its long ones.

    A whole solution only bounds its tree's cost. So it is a hint, and its node is never settled.
    """

    def __init__(self, shared: Shared, relaxation: Relaxation, unit: float, typical: float) -> None:
        run, columns, settings = shared.run, relaxation.columns, shared.settings.spans
        self.shared, self.relaxation, self.stuck = shared, relaxation, False
        self.caps = itertools.cycle([max(2, int(cap * typical)) for cap in settings.caps if cap])
        useful = np.flatnonzero(relaxation.reduced <= max(0, run.cutoff / unit - relaxation.bound))
        self.useful = useful[np.lexsort((columns.low[useful], columns.vertex[useful]))]
        self.place = np.full(len(columns.low), -1)
        self.place[self.useful] = np.arange(len(useful))
        graph = shared.graph._replace(
            tail=columns.tail, head=columns.vertex, cost=(columns.low * unit).astype(float)
        )
        master = Master(subgraph(graph, self.useful), run.objective, timed=False)
        master.idle_solves = settings.idle_solves
        master.add_arcs(self.place[(relaxation.x > 1e-3) & (self.place >= 0)])
        master.add_cuts(
            [self._as_cut(row) for row in np.flatnonzero(relaxation.multiplier > 0).tolist()]
        )
        patience = Patience(settings.node_rounds, settings.node_share)
        super().__init__(run, master, self._separate, lambda _: None, _ROOT_PATIENCE, patience)

    def _separate(self, point: Point, is_root: bool = False) -> list[Cut]:
        relaxation = self.relaxation
        relaxation.start_from(self.useful[point.arcs], point.x)
        relaxation.add_cycles(1)
        relaxation.add_cycles(next(self.caps))
        rows = relaxation.deepest_rows(self.shared.settings.spans.cuts_per_round)
        return self.set_cuts(point) + [self._as_cut(row) for row in rows]

    def _as_cut(self, row: int) -> Cut:
        rows = self.relaxation.rows
        entries = slice(*rows.start[row : row + 2])
        own = self.place[rows.column[entries]]
        arcs, slot = np.unique(own[own >= 0], return_inverse=True)
        # A power of two keeps the row exact.
        factor = -(2.0 ** -np.ceil(np.log2(rows.scale[row])))
        coefficients = factor * np.bincount(slot, rows.coefficient[entries][own >= 0])
        return ListedCut(arcs, coefficients, np.zeros(0, np.int64), factor * rows.rhs[row])

    def _offer_if_tree(self, point: Point) -> list[Cut]:
        self.shared.hints.append(parents(self.graph, point.arcs[point.x > 0.5]))
        return self._separate(point)

    def _settle(self, node: Node) -> None:
        self.open.add(node)
        self.stuck = True
