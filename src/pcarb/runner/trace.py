"""A run's tree and bound over time, in a list of bounded length."""

import math

import numpy as np

from pcarb.records.record import MOST_TRACE_POINTS, REFUSALS, TracePoint
from pcarb.runner.outcome import Outcome


class Trace:
    """A run's tree and bound over time.

    Thinning only drops points, so the trace never shows a value before it was known.
    """

    def __init__(self) -> None:
        self._points: list[tuple[float, float, float]] = []

    def note(self, outcome: Outcome) -> None:
        values = outcome.objective, outcome.bound
        if values != (self._points[-1][1:] if self._points else (math.inf, -math.inf)):
            self._points.append((outcome.seconds, *values))
            if len(self._points) >= 8 * MOST_TRACE_POINTS:
                self._thin(4 * MOST_TRACE_POINTS)

    def ending_in(self, outcome: Outcome) -> tuple[TracePoint, ...]:
        """The last point has the outcome's own time and values."""
        end = 0 if outcome.status in REFUSALS else outcome.seconds
        self._points = [point for point in self._points if point[0] < end]
        self._points.append((outcome.seconds, outcome.objective, outcome.bound))
        self._thin(MOST_TRACE_POINTS)
        return tuple(
            TracePoint(seconds=seconds, objective=_finite(objective), bound=_finite(bound))
            for seconds, objective, bound in self._points
        )

    def _thin(self, most: int) -> None:
        while len(self._points) > most:
            del self._points[1 + int(self._losses().argmin())]

    def _losses(self) -> np.ndarray:
        """For each inner point, how much the curves would change without it."""
        points = np.array(self._points)
        known, values = np.isfinite(points[:, 1:]), np.nan_to_num(points[:, 1:], posinf=0, neginf=0)
        # As a share of the values at that time, since the first tree can be absurdly dear.
        size = np.maximum(values[:-1].max(axis=1), values[1:].max(axis=1))
        change = np.abs(np.diff(values, axis=0)).sum(axis=1) / np.where(size > 0, size, 1)
        # The root weighs the integral over time against plots on a logarithmic axis.
        losses = change[:-1] * np.diff(np.sqrt(points[1:, 0]))
        # The first tree and the first bound stay.
        return np.where((known[1:-1] != known[:-2]).any(axis=1), np.inf, losses)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
