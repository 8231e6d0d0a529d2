"""Averages of a field over rectangles of an attached canopy's plan."""

import numpy as np

from solvers.geometry.arrays import Floats
from solvers.geometry.surface import Surface

_PLACES = 161  # tried along each side


class Patches:
    """One value for each triangle of a rectangular grid. x and y run from the least corner."""

    def __init__(self, surface: Surface, values: Floats) -> None:
        low = surface.points[:, :2].min(axis=0)
        self._x, self._y = (
            np.unique(np.round(axis, 9)) for axis in (surface.points[:, :2] - low).T
        )
        x, y = (surface.centres[:, :2] - low).T
        loads = np.histogram2d(x, y, (self._x, self._y), weights=values * surface.areas)[0]
        # Linear between the grid's lines, this sum is the exact integral from the corner.
        self._sums = np.pad(loads.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
        self._sides = float(self._x[-1]), float(self._y[-1])

    def _integrals(self, x: Floats, y: Floats, deep: float, wide: float) -> Floats:
        """Over the rectangles (len(x), len(y)) of one size that start at these places."""
        from scipy.interpolate import make_interp_spline  # slow, and other roofs never need it

        along = make_interp_spline(self._x, self._sums, k=1)
        across = make_interp_spline(self._y, along(x + deep) - along(x), k=1, axis=1)
        return np.asarray(across(y + wide) - across(y))

    def extremes(self, area: float) -> tuple[float, float]:
        """The least and the greatest average over a patch that is as square as will fit."""
        depth, width = self._sides
        deep = min(max(area**0.5, area / width), depth)
        wide = min(area / deep, width)
        x, y = (np.linspace(0.0, spare, _PLACES) for spare in (depth - deep, width - wide))
        averages = self._integrals(x, y, deep, wide) / (deep * wide)
        return float(averages.min()), float(averages.max())
