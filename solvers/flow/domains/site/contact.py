"""Where a roof meets its neighbours: touching them, nearly touching, or cutting through."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from solvers.flow.domains.box import roof_size
from solvers.geometry.arrays import Floats, Ints, length
from solvers.geometry.projection import project
from solvers.geometry.surface import Surface
from solvers.geometry.triangles import crossings, divided, loose, within

_TOUCH, _NEAR, _PIECE = 0.01, 0.1, 0.04  # of the roof's size


@dataclass(frozen=True, eq=False)
class Contact:
    """Both surfaces are in the same axes."""

    roof: Surface
    neighbours: Surface

    @property
    def tolerance(self) -> float:
        """An edge that stops this far short of a wall, or runs this far into it, touches it."""
        return _TOUCH * self._size

    @cached_property
    def gaps(self) -> Floats:
        """From each node of the roof to the neighbours; infinite if they are not near."""
        return length(self._nearest - self.roof.points)

    def sealed(self) -> Surface:
        """The roof with its touching edges exactly on their walls, so that no air slips by."""
        points, rim = self.roof.points.copy(), self.roof.rim_nodes
        touching = rim[self.gaps[rim] <= self.tolerance]
        points[touching] = self._nearest[touching]
        return Surface(points, self.roof.triangles)

    def rim_within(self, distance: float) -> Ints:
        """The edges (k, 2) of the roof's rim that lie this near to the neighbours."""
        edges = self.roof.rim_edges
        return np.asarray(edges[self.gaps[edges].max(axis=1) <= distance])

    def clash(self) -> Floats | None:
        """The point furthest from its edge at which the roof meets a neighbour, if there is one."""
        lying_on = self.roof.points[self.gaps < 0.01 * self.tolerance]
        points = np.vstack([crossings(self.roof.corners, self._pieces), lying_on])
        if not len(points):
            return None
        start, end = self.roof.points[self.roof.rim_edges.T]
        steps = int(8.0 * length(end - start).max() / self.tolerance) + 2
        depths = KDTree(np.linspace(start, end, steps).reshape(-1, 3)).query(points)[0]
        return points[np.argmax(depths)] if np.max(depths) > self.tolerance else None

    @cached_property
    def _size(self) -> float:
        return roof_size(self.roof)

    @cached_property
    def _pieces(self) -> Floats:
        """The neighbours near the roof, as triangles of like size."""
        points, margin = self.roof.points, _NEAR * self._size
        near = within(self.neighbours.corners, points.min(0) - margin, points.max(0) + margin)
        return divided(near, _PIECE * self._size)

    @cached_property
    def _nearest(self) -> Floats:
        if not len(self._pieces):
            return np.full_like(self.roof.points, np.inf)
        found = project(self.roof.points, loose(self._pieces), candidates=24)
        return np.asarray(np.einsum("nc,ncx->nx", found.weights, self._pieces[found.triangles]))
