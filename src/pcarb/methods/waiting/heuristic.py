"""`anneal`: the units that find trees, until they give up or meet the PCMCA bound."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from pcarb.methods.crew.ledger import Ledger
from pcarb.methods.waiting.bounds.untimed.unit import UNTIMED
from pcarb.methods.waiting.settings import Settings
from pcarb.methods.waiting.shared import Shared
from pcarb.methods.waiting.trees.annealing import ANNEALING, HINTS
from pcarb.methods.waiting.trees.beam.unit import BEAM
from pcarb.methods.waiting.trees.exchange import EXCHANGE
from pcarb.methods.waiting.trees.greedy import GREEDY, first_tree
from pcarb.methods.waiting.trees.timeline import TIMELINE
from pcarb.methods.waiting.turns import take_turns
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
        run_units(inner, (UNTIMED, *TREE_UNITS), Settings(patience=patience), matters)


def run_units(
    run: Run,
    units: Sequence[Unit],
    settings: Settings,
    matters: Callable[[Unit], bool] = lambda unit: True,
) -> None:
    with Ledger(run) as ledger:
        with ledger.working("start") as entry:
            shared, entry.note = Shared(run, settings), "done"
            run.prove(shared.ascent.bound)
            first_tree(shared)
        take_turns(shared, units, ledger, matters)
