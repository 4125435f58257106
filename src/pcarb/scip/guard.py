"""Carry an exception out of a callback, which SCIP would report as an unspecified error."""

from typing import Any


class Guard:
    """Keeps the first exception of its `with` blocks, and stops SCIP."""

    def __init__(self, scip: Any) -> None:
        self.scip = scip
        self.error: BaseException | None = None

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool:
        if error is not None and self.error is None:
            self.error = error
            self.scip.setParam("limits/time", 0.0)
        return True

    def raise_kept(self) -> None:
        if self.error is not None:
            raise self.error
