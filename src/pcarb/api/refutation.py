"""Hold a run against the best trees that ship with pcarb."""

import math

from pcarb.formats.public_instances.best_values import best_values
from pcarb.formats.public_instances.catalog import entry_with
from pcarb.formats.solutions.solution_file import read_solution
from pcarb.problem.errors import CheckError, SolverError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution
from pcarb.problem.what_if import WhatIf
from pcarb.records.record import CONTRADICTION_TOLERANCE, Record
from pcarb.runner.repair import as_solution


def require_unrefuted(instance: Instance, record: Record, what_if: WhatIf) -> None:
    """The tree is checked and priced on this very instance, which may have been changed."""
    entry, proved = entry_with(record.checksum), record.bound or 0
    proved = math.inf if record.status == "infeasible" else proved
    if not entry or (best := best_values().get((entry.name, record.problem))) is None:
        return
    if proved <= best.tree:
        return
    try:
        parent = read_solution(instance, best.solution_file).parent
        what_if.check(instance, parent)
        cost = as_solution(instance, record.problem, parent).objective
    except CheckError:
        return
    if proved > cost * (1 + CONTRADICTION_TOLERANCE):
        claim = "that there is no tree" if proved == math.inf else f"the bound {proved:.12g}"
        error = SolverError(
            f"CONTRADICTION: {record.model!r} proves {claim}, but pcarb's best known tree of "
            f"{entry.name} costs {cost:.12g}; pcarb verify may find the cause"
        )
        if record.parent and record.objective is not None:
            error.solution = Solution(record.parent, record.objective, record.entry_time)
        raise error
