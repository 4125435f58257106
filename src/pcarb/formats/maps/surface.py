"""What a map's coordinates mean, and so how far apart its points are."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcarb.formats.tables.contents.site_table import DEGREES, Points
from pcarb.problem.errors import InputError, warn

PLANAR = "planar"
# In degrees, lines are seldom drawn in steps of over 5 km, and hardly ever of over 200 km.
_USUAL_STEP, _LONGEST_STEP = 0.05, 2.0
_TRUE_TO_SCALE = 0.01
_SETTLED = "--crs degrees or --crs planar settles it"


@dataclass(frozen=True)
class Surface:
    """A coordinate system, if it is known, and whether distances are measured on the globe.

    Those are in metres, and the others in the coordinates' own unit.
    """

    crs: str | None = None
    on_globe: bool = False
    in_degrees: bool = False
    doubt: str | None = None

    @classmethod
    def of(cls, lines: Sequence[Points], stated: str | None, given: str | None) -> "Surface":
        """From the system that the user has `given`, that the file has `stated`, or a guess."""
        points, ends = np.concatenate(lines), _ends(lines)
        fits = bool((np.abs(points) <= (360, 90)).all())
        if (name := given or stated) is None:
            return _guessed(points, ends) if fits else cls()
        if (crs := known_crs(name)) is None or not (crs.is_geographic or crs.is_projected):
            return cls()
        if crs.is_geographic and not fits:
            if given:
                raise InputError(f"--crs {given} is in degrees, but the coordinates are too large")
            warn("it says that it is in degrees, but its coordinates are too large; see --crs")
            return cls()
        name = crs.to_string()
        if crs.is_geographic:
            return cls(name, True, True)
        true, flat = (cls(name, on_globe)._steps(points)[~ends].sum() for on_globe in (True, False))
        # Web Mercator, for one, makes all lengths in Oslo twice as large.
        return cls(
            name, on_globe=bool(np.isfinite(true) and abs(flat - true) > _TRUE_TO_SCALE * true)
        )

    def __str__(self) -> str:
        if not self.on_globe:
            return "planar, with distances in their own unit"
        return f"in {'degrees' if self.in_degrees else 'a projection'}, with distances in metres"

    @property
    def unit(self) -> str:
        return " m" if self.on_globe else ""

    def lengths(self, lines: Sequence[Points]) -> NDArray[np.float64]:
        steps, ends = self._steps(np.concatenate(lines)), _ends(lines)
        return np.bincount(np.cumsum(ends)[~ends], steps[~ends], len(lines)).astype(float)

    def in_space(self, points: Points) -> Points:
        """Where the straight distance between neighbours is the true one, at any longitude."""
        if not self.on_globe:
            return points
        return _transformed(
            np.c_[self._degrees(points), np.zeros(len(points))], "EPSG:4979", "EPSG:4978"
        )

    def from_other(self, points: Points, crs: str | None) -> Points:
        """Points of that system in this one, if both are known."""
        return (
            _transformed(points, crs, self.crs) if crs and self.crs and known_crs(crs) else points
        )

    def _steps(self, points: Points) -> NDArray[np.float64]:
        if not self.on_globe:
            return np.hypot(*np.diff(points, axis=0).T)
        from pyproj import Geod

        return np.asarray(Geod(ellps="WGS84").line_lengths(*self._degrees(points).T.tolist()))

    def _degrees(self, points: Points) -> Points:
        return points if self.in_degrees else _transformed(points, self.crs, DEGREES)


def known_crs(name: str) -> Any:
    """None for one that is only said to be planar."""
    if name.lower() == PLANAR:
        return None
    from pyproj import CRS, exceptions  # slow to load

    try:
        return CRS.from_user_input(DEGREES if name.lower() == "degrees" else name)
    except exceptions.CRSError:
        raise InputError(
            f"the coordinate system {name[:60]!r} is unknown; --crs takes degrees, planar, or a "
            "code such as EPSG:25832"
        ) from None


def _guessed(points: Points, ends: NDArray[np.bool_]) -> Surface:
    """GeoJSON should be in degrees, but a site's own grid is often saved as it is."""
    steps = np.abs(np.diff(points, axis=0))[~ends]
    crosses = (steps[:, 0] > 300) & (steps[:, 0] <= 360)
    steps[crosses, 0] = 360 - steps[crosses, 0]
    moves = np.hypot(*steps[steps.any(axis=1)].T)
    step = float(np.median(moves)) if len(moves) else 0.0
    # A grid starts at (0, 0), which on the globe is far out at sea.
    is_grid = step > _LONGEST_STEP or (step > _USUAL_STEP and not points.any(axis=1).all())
    if is_grid and not (crosses.any() and (np.abs(points) <= 180).all()):
        return Surface(doubt=f"are taken as planar, but could be degrees; {_SETTLED}")
    doubt = f"are taken as degrees, but could be planar; {_SETTLED}"
    return Surface(DEGREES, True, True, doubt if step > _USUAL_STEP else None)


def _ends(lines: Sequence[Points]) -> NDArray[np.bool_]:
    """For each step through all their points, whether it jumps to the next line."""
    sizes = np.cumsum([len(line) for line in lines])
    return np.isin(np.arange(1, sizes[-1]), sizes)


def _transformed(points: Points, source: str | None, target: str) -> Points:
    from pyproj import Transformer, exceptions

    try:
        transformer = Transformer.from_crs(source, target, always_xy=True)
    except exceptions.ProjError:
        raise InputError("its coordinate system cannot be converted; --crs names another") from None
    return np.column_stack(transformer.transform(*points.T.tolist()))
