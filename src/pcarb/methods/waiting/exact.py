"""The waiting-time method: its units, and which of them take part."""

from collections.abc import Collection, Iterator
from functools import partial

from pcarb.methods.waiting.bounds.cores.unit import core_bound
from pcarb.methods.waiting.bounds.cuts.unit import branch_and_cut
from pcarb.methods.waiting.bounds.forbidding.unit import forbidding_bound
from pcarb.methods.waiting.bounds.spans.unit import span_bound
from pcarb.methods.waiting.bounds.sweep.unit import sweep_bound
from pcarb.methods.waiting.bounds.untimed.unit import untimed_bound
from pcarb.methods.waiting.trees.units import TREE_UNITS, first_tree
from pcarb.methods.waiting.turns import take_turns
from pcarb.methods.waiting.unit import PAUSE, Shared, Step, Unit
from pcarb.problem.errors import unknown
from pcarb.run import Run

BOUND_UNITS: dict[str, Unit] = {
    "untimed": untimed_bound,
    "forbidding": forbidding_bound,
    "cuts": branch_and_cut,
    "spans": span_bound,
    "cores": core_bound,
    "sweep": sweep_bound,
}
# Parts of a unit that can be left out by themselves.
PARTS = ("paths", "span-branching")
_NEED_NO_TREE = ("untimed", "cuts")


def solve_waiting_times(run: Run, without: Collection[str] = ()) -> None:
    """`without` names the units and parts to leave out."""
    for name in without:
        if name not in (known := [*TREE_UNITS, *BOUND_UNITS, *PARTS]):
            raise unknown("unit", name, known)
    bounds = BOUND_UNITS | {
        "cuts": partial(branch_and_cut, path_cuts="paths" not in without),
        "spans": partial(span_bound, branching="span-branching" not in without),
    }
    if run.relaxation == "root":
        bounds = {name: bounds[name] for name in ("untimed", "cuts")}
    shared = Shared(run)
    first_tree(shared)
    finders, provers = (
        {
            name: unit(shared)
            if name in _NEED_NO_TREE or "cuts" in without
            else _after_a_tree(shared, unit)
            for name, unit in units.items()
            if name not in without
        }
        for units in (TREE_UNITS, bounds)
    )
    for ended in take_turns(run, finders, provers):
        if ended == "cuts":
            return


def _after_a_tree(shared: Shared, unit: Unit) -> Iterator[Step]:
    while shared.run.solution is None:
        yield Step(PAUSE, idle=True)
    yield from unit(shared)
