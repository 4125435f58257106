"""SCIP's limits that speak of its best solution, applied to the run's tree, which SCIP lacks."""

import math
from typing import Any

from pcarb.run import Run

_NAMES = ("gap", "absgap", "primal", "solutions", "bestsol", "softtime")
_NO_PRIMAL_LIMIT = 1e99


class TreeLimits:
    """SCIP's limits on the gap and on the best solution, applied to the run's tree."""

    def __init__(self, scip: Any, run: Run) -> None:
        self.scip, self.run = scip, run
        self.limits = {name: scip.getParam(f"limits/{name}") for name in _NAMES}
        self.trees, self.last = 0, math.inf

    def reached(self) -> str | None:
        """The name of a parameter whose limit the run has reached."""
        run, limits = self.run, self.limits
        if run.solution is None:
            return None
        self.trees, self.last = self.trees + (run.objective != self.last), run.objective
        open_part = run.objective - run.bound
        reached = {
            "gap": open_part < limits["gap"] * max(run.bound, 0),
            "absgap": open_part < limits["absgap"],
            "primal": run.objective <= limits["primal"] < _NO_PRIMAL_LIMIT,
            "solutions": 0 <= limits["solutions"] <= self.trees,
            "bestsol": 0 <= limits["bestsol"] <= self.trees,
            "softtime": 0 <= limits["softtime"] <= self.scip.getSolvingTime(),
        }
        return next((f"limits/{name}" for name in _NAMES if reached[name]), None)
