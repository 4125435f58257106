"""Carry an exception out of a callback, which SCIP would report as an unspecified error."""

from typing import Any

from pcarb.run import Run


class CallbackGuard:
    """A context for callbacks, which keeps their first exception and stops SCIP."""

    def __init__(self, scip: Any) -> None:
        self.scip = scip
        self.own_limit = scip.getParam("limits/time")
        self.error: BaseException | None = None
        self.is_solving = False

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if error is not None and self.error is None:
            self.error = error
            self.scip.setParam("limits/time", 0.0)
        return True

    def optimise(self, run: Run) -> None:
        """Solve within the run's time, and raise the exception that was kept."""
        run.check_time()
        self.scip.setParam("limits/time", min(max(run.seconds_left(), 0), self.own_limit))
        self.is_solving = True
        try:
            self.scip.optimize()
        finally:
            self.is_solving = False
            if self.error is not None:
                raise self.error
