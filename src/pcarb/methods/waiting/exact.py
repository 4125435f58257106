"""`cycle`: all units, until the gap is closed."""

import math

from pcarb.methods.parallel.left_out import left_out
from pcarb.methods.waiting.bounds.cores.unit import CORES
from pcarb.methods.waiting.bounds.cuts.unit import CUTS
from pcarb.methods.waiting.bounds.dominators.unit import DOMINATORS
from pcarb.methods.waiting.bounds.spans.unit import SPANS
from pcarb.methods.waiting.bounds.sweep.unit import SWEEP
from pcarb.methods.waiting.bounds.untimed.unit import UNTIMED
from pcarb.methods.waiting.heuristic import PATIENCE, TREE_UNITS, run_units
from pcarb.methods.waiting.settings import WaitingSettings
from pcarb.run import Run

UNITS = (UNTIMED, DOMINATORS, CUTS, SPANS, CORES, SWEEP, *TREE_UNITS)
NAMES = [name for unit in UNITS for name in (unit.name, *unit.parts)]
_RETIRED = ("stretches", "span-branching", "forbidding")


def solve_waiting_times(run: Run, most_work: float = math.inf) -> None:
    without = left_out(run, NAMES, _RETIRED)
    settles = any(unit.settles and unit.name not in without for unit in UNITS)
    ends = settles or min(run.deadline, most_work) < math.inf
    run_units(run, UNITS, WaitingSettings(without, math.inf if ends else PATIENCE, most_work))
