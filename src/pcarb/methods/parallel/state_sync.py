"""How one process tells another what the searches know."""

from typing import NamedTuple

from pcarb.kernels.jit import Floats, Ints
from pcarb.methods.parallel.search_state import SearchState
from pcarb.problem.solution import Solution


class StateUpdate(NamedTuple):
    """What one process has learnt since its last message.

    Bounds and ruled-out arcs hold only beside the best tree, so all travel together.
    """

    solution: Solution | None
    bound: float
    least_cost: Floats | None
    hint: Ints | None


class StateSync:
    """One end of the exchange of updates between two processes.

    It remembers what the other end knows, so that nothing large is sent twice.
    """

    def __init__(self, state: SearchState) -> None:
        self.state, self.version = state, state.possible.version
        self.objective, self.hint = state.run.objective, self._hint()

    def outgoing(self, with_arcs: bool = True) -> StateUpdate:
        run, possible, hint = self.state.run, self.state.possible, self._hint()
        update = StateUpdate(
            run.solution if run.objective < self.objective else None,
            run.bound,
            possible.least_cost if with_arcs and possible.version != self.version else None,
            hint if hint is not self.hint else None,
        )
        self.objective, self.hint, self.version = run.objective, hint, possible.version
        return update

    def apply(self, update: StateUpdate) -> None:
        """The tree has passed the checker in the process that found it."""
        run, possible = self.state.run, self.state.possible
        if update.solution:
            self.objective = min(self.objective, update.solution.objective)
            if update.solution.objective < run.objective:
                run.solution = update.solution
                run.on_progress(run)
        run.prove(min(update.bound, run.objective))
        if update.least_cost is not None:
            was_current = self.version == possible.version
            possible.learn(update.least_cost)
            self.version = possible.version if was_current else self.version
        if update.hint is not None:
            self.state.hints.append(update.hint)
            self.hint = update.hint

    def _hint(self) -> Ints | None:
        return self.state.hints[-1] if self.state.hints else None
