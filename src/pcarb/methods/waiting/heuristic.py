"""The units that find trees, by themselves."""

from contextlib import suppress
from dataclasses import replace

from pcarb.methods.waiting.bounds.untimed.unit import untimed_bound
from pcarb.methods.waiting.trees.units import TREE_UNITS, first_tree
from pcarb.methods.waiting.turns import take_turns
from pcarb.methods.waiting.unit import Shared
from pcarb.run import Run, Stop


def find_waiting_trees(run: Run, patience: float) -> None:
    """The units that find trees, until they give up or meet the PCMCA bound. Proves nothing."""
    inner = replace(run, on_progress=lambda inner: _pass_on_tree(inner, run))
    inner.graph = run.graph
    shared = Shared(inner, patience)
    first_tree(shared)
    untimed = untimed_bound(shared)
    with suppress(Stop):
        while inner.solution is None and next(untimed, None):
            pass
        finders = {name: unit(shared) for name, unit in TREE_UNITS.items()}
        working = set(finders)
        for ended in take_turns(inner, finders, {"untimed": untimed}):
            working.discard(ended)
            if not working:
                return


def _pass_on_tree(inner: Run, run: Run) -> None:
    if inner.solution and inner.objective < run.objective:
        run.offer(inner.solution.parent)
