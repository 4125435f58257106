"""`anneal`: the units that find trees, until they give up or meet the PCMCA bound."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from pcarb.methods.parallel.unit_stats import StatsTable
from pcarb.methods.waiting.bounds.untimed.unit import UNTIMED
from pcarb.methods.waiting.scheduler import take_turns
from pcarb.methods.waiting.settings import WaitingSettings
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.trees.annealing import ANNEALING, HINTS
from pcarb.methods.waiting.trees.beam.unit import BEAM
from pcarb.methods.waiting.trees.exchange import EXCHANGE
from pcarb.methods.waiting.trees.greedy import GREEDY, first_tree
from pcarb.methods.waiting.trees.timeline import TIMELINE
from pcarb.methods.waiting.unit import Unit
from pcarb.run import Run, Stop

TREE_UNITS = (GREEDY, EXCHANGE, BEAM, TIMELINE, ANNEALING, HINTS)
PATIENCE = 12


def find_waiting_trees(run: Run, patience: float) -> None:
    """Proves nothing."""

    def pass_on_tree(inner: Run) -> None:
        if inner.solution and inner.objective < run.objective:
            run.source = inner.source
            run.offer(inner.solution.parent)

    def matters(unit: Unit) -> bool:
        return unit.finds == "trees" or inner.solution is None

    inner = replace(run, on_progress=pass_on_tree, offered_threads=run.threads)
    inner.graph = run.graph
    with suppress(Stop):
        run_units(inner, (UNTIMED, *TREE_UNITS), WaitingSettings(patience=patience), matters)


def run_units(
    run: Run,
    units: Sequence[Unit],
    settings: WaitingSettings,
    matters: Callable[[Unit], bool] = lambda unit: True,
) -> None:
    with StatsTable(run) as stats:
        with stats.working("start") as row:
            state, row.note = WaitingState(run, settings), "done"
            run.prove(state.ascent.bound)
            first_tree(state)
        take_turns(state, units, stats, matters)
