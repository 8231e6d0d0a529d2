"""Rigid things that stand in the wind beside the roof."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.geometry.arrays import Floats, Ints, sum_by
from solvers.geometry.edges import joined
from solvers.geometry.surface import Surface


@dataclass(frozen=True, eq=False, repr=False)
class Neighbours:
    """Solids and sheets above the ground, wound either way, in metres and in the site's axes.

    Triangles that share points are one part.
    """

    surface: Surface

    def __repr__(self) -> str:
        """It tells any two apart, since sweeps know a flow by the repr of its settings."""
        return f"Neighbours({self._digest})"

    @cached_property
    def part(self) -> Ints:
        """The part (m,) that each triangle belongs to."""
        triangles = self.surface.triangles
        nodes = joined(len(self.surface.points), triangles[:, [0, 0]], triangles[:, 1:])
        return np.unique(nodes[triangles[:, 0]], return_inverse=True)[1]

    @cached_property
    def areas(self) -> Floats:
        """Of each part (p,)."""
        return np.asarray(np.bincount(self.part, self.surface.areas), np.float64)

    @cached_property
    def sizes(self) -> Floats:
        """What each part's eddies scale on (p,): its middle dimension, or its height if less."""
        surface, count = self.surface, len(self.areas)
        boxes = self.boxes(surface.points)
        corners = surface.corners - boxes[self.part, :1]
        # The middles of a triangle's sides integrate its second moments exactly.
        places = ((corners + np.roll(corners, 1, axis=1)) / 2.0).reshape(-1, 3)
        part = np.repeat(self.part, 3)
        shares = (np.repeat(surface.areas, 3) / (3.0 * self.areas[part]))[:, None]
        places -= sum_by(part, shares * places, count)[part]
        moments = [sum_by(part, shares * places * axis[:, None], count) for axis in places.T]
        middle = np.linalg.eigvalsh(np.stack(moments, axis=1))[:, 1]
        return np.asarray(np.minimum(np.sqrt(12.0 * np.abs(middle)), boxes[:, 1, 2]))

    def boxes(self, points: Floats) -> Floats:
        """The least and the greatest corner of each part (p, 2, 3), with its nodes at `points`."""
        order = np.argsort(self.part, kind="stable")
        starts = 3 * np.searchsorted(self.part[order], np.arange(len(self.areas)))
        corners = points[self.surface.triangles[order].ravel()]
        ends = np.minimum.reduceat(corners, starts), np.maximum.reduceat(corners, starts)
        return np.stack(ends, axis=1)

    @cached_property
    def _digest(self) -> str:
        points, triangles = self.surface.points, self.surface.triangles
        return hashlib.sha256(triangles.tobytes() + points.tobytes()).hexdigest()
