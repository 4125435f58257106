"""What a run has shown, in the user's units of cost."""

import math
from dataclasses import dataclass, replace

from pcarb.problem.checker import check
from pcarb.problem.errors import CheckError, SolverError
from pcarb.problem.instance import Instance
from pcarb.problem.solution import Solution


@dataclass(frozen=True)
class Outcome:
    """`status` is None while the run goes on; `closed` says that its bound has met its tree."""

    status: str | None = None
    message: str | None = None
    solution: Solution | None = None
    bound: float = -math.inf
    closed: bool = False
    nodes: int = 0
    cuts: int = 0
    seconds: float = 0.0
    peak_memory_mb: float = 0.0

    @property
    def objective(self) -> float:
        return self.solution.objective if self.solution else math.inf

    @property
    def gap(self) -> float | None:
        if self.solution is None or not math.isfinite(self.bound):
            return None
        return (self.objective - self.bound) / self.objective if self.objective else 0.0


def confirm(instance: Instance, outcome: Outcome) -> Outcome:
    """Check a finished run against the user's own instance, and say what it proves."""
    if outcome.solution:
        try:
            check(instance, outcome.solution)
        except CheckError as error:
            raise SolverError(f"the model's tree fails the checker: {error}") from None
    if outcome.bound > outcome.objective * (1 + 1e-6) + 1e-9:
        raise SolverError(
            f"the model's bound {outcome.bound:.12g} is above its own tree, "
            f"which costs {outcome.objective:.12g}"
        )
    if outcome.closed and outcome.status != "interrupted":
        status = "optimal" if outcome.solution else "infeasible"
        return replace(outcome, status=status, bound=outcome.objective)
    # Costs are not negative, so a negative bound says no more than 0 does.
    return replace(outcome, bound=0.0) if -math.inf < outcome.bound <= 0 else outcome
