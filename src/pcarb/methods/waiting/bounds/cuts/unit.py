"""Branch, cut and price over the arcs and the waits. This unit alone settles any instance."""

import itertools

import numpy as np

from pcarb.graphs.graph import dearest_tree_cost, parents
from pcarb.methods.branch_and_cut.master import LpResult
from pcarb.methods.branch_and_cut.tree_search import TailingOff, TreeSearch
from pcarb.methods.pcmca.ascent import start_master
from pcarb.methods.waiting.bounds.cuts.separator import TimedSeparator
from pcarb.methods.waiting.settings import CutsSettings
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

    with_paths = state.small and "paths" not in state.settings.without
    separate = TimedSeparator(master.graph, run, state.typical_span, state.random, with_paths)
    search = TreeSearch(run, master, separate, hint, *tailing_off(settings, separate))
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


def tailing_off(settings: CutsSettings, separate: TimedSeparator) -> tuple[TailingOff, TailingOff]:
    """At the root, and at other nodes."""
    rounds = settings.root_rounds_with_paths if separate.paths else settings.root_rounds
    return TailingOff(rounds, settings.root_share), TailingOff(
        settings.node_rounds, settings.node_share
    )


CUTS = Unit("cuts", "bounds", _branch_and_cut, needs_tree=False, parts=("paths",), settles=True)
