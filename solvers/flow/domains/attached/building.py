"""The building that a canopy is attached to."""

from dataclasses import dataclass

import numpy as np

from solvers.geometry.arrays import Floats
from solvers.geometry.surface import Surface

# Of the corners: round the gable at -y, then round the one at +y. Each is wound outward.
_QUADS = [(0, 1, 6, 5), (1, 2, 7, 6), (2, 3, 8, 7), (3, 4, 9, 8), (4, 3, 1, 0), (5, 6, 8, 9)]
_GABLES = [(1, 3, 2), (6, 7, 8)]


@dataclass(frozen=True)
class Building:
    """A closed, gabled box, in metres and in the site's axes.

    The canopy's wall is on x = 0 and faces -x. It is centred on y = 0, and the ridge runs along it.
    """

    length: float
    depth: float
    eave: float
    ridge: float

    @property
    def mean_height(self) -> float:
        return (self.eave + self.ridge) / 2.0

    def rise(self, x: Floats) -> Floats:
        """Of the roof above the eaves; zero before and behind the building."""
        stations = 0.0, self.depth / 2.0, self.depth
        return np.asarray(np.interp(x, stations, (0.0, self.ridge - self.eave, 0.0)))

    def height_over(self, points: Floats) -> Floats:
        """Of the roof over each point (..., 2 or 3) of the plan; zero outside it."""
        x, y = points[..., 0], points[..., 1]
        inside = (x >= 0.0) & (x <= self.depth) & (np.abs(y) <= self.length / 2.0)
        return np.where(inside, self.eave + self.rise(x), 0.0)

    @property
    def corners(self) -> Floats:
        """(10, 3)."""
        x = self.depth * np.array([0.0, 0.0, 0.5, 1.0, 1.0])
        z = [0.0, self.eave, self.ridge, self.eave, 0.0]
        ends = (np.column_stack([x, np.full(5, y), z]) for y in np.array([-0.5, 0.5]) * self.length)
        return np.vstack(list(ends))

    @property
    def edges(self) -> Floats:
        """Their ends (15, 2, 3)."""
        ring = np.column_stack([np.arange(5), (np.arange(5) + 1) % 5])
        across = np.column_stack([np.arange(5), np.arange(5, 10)])
        return self.corners[np.vstack([ring, ring + 5, across])]

    @property
    def surface(self) -> Surface:
        """Its walls and its roof."""
        halves = np.array(_QUADS)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
        return Surface(self.corners, np.vstack([halves, _GABLES]))
