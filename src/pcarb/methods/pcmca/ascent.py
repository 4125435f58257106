"""The dual ascent's bound, and the LP that starts from its cuts."""

import numpy as np

from pcarb.graphs.graph import Graph, most_successors_first, subgraph
from pcarb.graphs.greedy.prim import precedence_bits, prim_tree
from pcarb.kernels.jit import Flags, Floats, Ints
from pcarb.methods.branch_and_cut.cuts import SetCut
from pcarb.methods.branch_and_cut.master import Master
from pcarb.methods.pcmca.dual_ascent import CUTS, STEPS, first_duals, new_pass, raise_duals
from pcarb.run import Run

# Looks at an arc between two pauses, which is a fraction of a second, and the work of one look.
_SLICE, _WORK_PER_LOOK = 5e7, 2
_FIRST_ARCS_PER_VERTEX = 4
# Nested sets can add up to the square of the vertices, so the first LP takes the small ones.
_MOST_MEMBERS = 500_000


class DualAscent:
    """A dual ascent in progress.

    Any tree costs at least `bound` plus the `reduced` costs of its arcs, at any stage. There are
    two `passes`. The second raises the large cuts that the first has put off.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph, self.passes = graph, 0
        self.bound, self._duals = first_duals(graph)
        self.reduced = self._duals.reduced
        self._pass = new_pass(graph.size, most_successors_first(graph), alone=False)

    def advance(self) -> float:
        """Go on with the current pass for a while. Returns the work."""
        gain, looks = raise_duals(self.graph, self._duals, self._pass, _SLICE)
        self.bound += gain
        if self.bound == np.inf:
            self.passes = 2
        elif self._pass.turns.item[0] == 0:
            put_off = np.flatnonzero(self._pass.put_off)
            self.passes, self._pass = self.passes + 1, new_pass(self.graph.size, put_off, True)
        return _WORK_PER_LOOK * looks

    def priority(self) -> Floats:
        """Tight arcs first, in the order of their tightening, which gives Edmonds' tree."""
        return np.minimum(self._duals.tight_at, self._duals.counts[STEPS] + 1 + self.reduced)

    def multipliers(self) -> list[tuple[SetCut, float]]:
        """The smaller cuts, with their dual values."""
        listed = self._duals.cuts[: 3 * self._duals.counts[CUTS]].reshape(-1, 3)
        by_size = np.argsort(listed[:, 2] - listed[:, 1], kind="stable")
        fit = np.cumsum((listed[:, 2] - listed[:, 1])[by_size]) <= _MOST_MEMBERS
        chosen, members = np.sort(by_size[fit]), self._duals.members
        cuts = (SetCut(target, members[low:high]) for target, low, high in listed[chosen].tolist())
        return list(zip(cuts, self._duals.values[chosen].tolist(), strict=True))


def start_master(
    run: Run, ascent: DualAscent, useful: Flags, ceiling: float, timed: bool
) -> Master:
    """An LP with the ascent's cuts, on the graph of the `useful` arcs."""
    graph = subgraph(run.graph, useful)
    master = Master(graph, ceiling, timed)
    master.add_arcs(_first_arcs(graph, ascent.reduced[useful], run.seed))
    if run.solution:
        master.add_arcs(np.flatnonzero(np.array(run.solution.parent)[graph.head] == graph.tail))
    run.check_time()
    master.add_cuts([cut for cut, _ in ascent.multipliers()])
    return master


def _first_arcs(graph: Graph, reduced: Floats, seed: int) -> Ints:
    """The few arcs of least reduced cost into each vertex, with ties broken at random."""
    key = reduced + 1e-6 * np.random.default_rng(seed).random(len(reduced))
    many = np.diff(graph.start) > _FIRST_ARCS_PER_VERTEX
    chosen = [np.flatnonzero(~many[graph.head])]
    for low, high in zip(graph.start[:-1][many].tolist(), graph.start[1:][many], strict=True):
        chosen.append(low + np.argsort(key[low:high], kind="stable")[:_FIRST_ARCS_PER_VERTEX])
    return np.concatenate(chosen)


def cheapest_tree(graph: Graph) -> Ints:
    """Edmonds' tree of a graph without precedences, as the arc into each vertex."""
    ascent = DualAscent(graph)
    while not ascent.passes:
        ascent.advance()
    return prim_tree(graph, precedence_bits(graph), ascent.priority())
