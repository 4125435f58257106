"""The dual ascent's bound, and the LP that starts from its cuts."""

import numpy as np

from pcarb.graphs.graph import Graph, most_successors_first, subgraph
from pcarb.kernels.jit import Floats, Ints
from pcarb.methods.branch_and_cut.cuts import SetCut
from pcarb.methods.branch_and_cut.master import Master
from pcarb.methods.pcmca.dual_ascent import CUTS, STEPS, first_duals, raise_duals
from pcarb.run import Run

# A slow machine's pace, so that the ascent leaves time for a tree.
_ARCS_PER_SECOND = 5e7
_FIRST_ARCS_PER_VERTEX = 4
# Nested sets can add up to the square of the vertices, so the first LP takes the small ones.
_MOST_MEMBERS = 500_000


class Ascent:
    """Any tree costs at least `bound` plus the `reduced` costs of its arcs."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.bound, self._duals = first_duals(run.graph)
        self.reduced = self._duals.reduced
        run.prove(self.bound)
        self._put_off = self._raise(most_successors_first(run.graph), alone=False)

    def finish(self) -> bool:
        """Raise the large cuts that were put off, and say whether that gained anything."""
        before = self.bound
        self._put_off = self._raise(self._put_off, alone=True)
        return self.bound > before

    def priority(self) -> Floats:
        """Tight arcs first, in the order of their tightening, which gives Edmonds' tree."""
        return np.minimum(self._duals.tight_at, self._duals.counts[STEPS] + 1 + self.reduced)

    def cuts(self) -> list[SetCut]:
        listed = self._duals.cuts[: 3 * self._duals.counts[CUTS]].reshape(-1, 3)
        by_size = np.argsort(listed[:, 2] - listed[:, 1], kind="stable")
        fit = np.cumsum((listed[:, 2] - listed[:, 1])[by_size]) <= _MOST_MEMBERS
        chosen = listed[np.sort(by_size[fit])].tolist()
        return [SetCut(target, self._duals.members[low:high]) for target, low, high in chosen]

    def _raise(self, targets: Ints, alone: bool) -> Ints:
        if self.bound == np.inf:
            return targets
        work = max(0.0, self.run.seconds_left()) * _ARCS_PER_SECOND
        gain, put_off = raise_duals(self.run.graph, self._duals, targets, alone, work)
        self.bound += gain
        self.run.prove(self.bound)
        return np.flatnonzero(put_off)


def start_master(run: Run, ascent: Ascent, ceiling: float, timed: bool) -> Master:
    """An LP with the ascent's cuts, on the graph of the arcs that a better tree could use."""
    useful = ascent.reduced <= max(0.0, run.cutoff - ascent.bound)
    graph = subgraph(run.graph, useful)
    master = Master(graph, ceiling, timed)
    master.add_arcs(_first_arcs(graph, ascent.reduced[useful], run.seed))
    if run.solution:
        master.add_arcs(np.flatnonzero(np.array(run.solution.parent)[graph.head] == graph.tail))
    run.check_time()
    master.add_cuts(ascent.cuts())
    return master


def _first_arcs(graph: Graph, reduced: Floats, seed: int) -> Ints:
    """The few arcs of least reduced cost into each vertex, with ties broken at random."""
    key = reduced + 1e-6 * np.random.default_rng(seed).random(len(reduced))
    many = np.diff(graph.start) > _FIRST_ARCS_PER_VERTEX
    chosen = [np.flatnonzero(~many[graph.head])]
    for low, high in zip(graph.start[:-1][many].tolist(), graph.start[1:][many], strict=True):
        chosen.append(low + np.argsort(key[low:high])[:_FIRST_ARCS_PER_VERTEX])
    return np.concatenate(chosen)
