"""Loads on a triangulated surface, each shared equally by a triangle's three nodes."""

import numpy as np

from solvers.arrays import Floats, cross
from solvers.structure.parts import translation_dofs
from solvers.surface import Surface


class FollowerPressure:
    """A net pressure (m,) in Pa, positive downward, normal to the deformed surface."""

    def __init__(self, surface: Surface, pressure: Floats) -> None:
        self.dofs = translation_dofs(surface.triangles)
        self._corners = surface.corners - surface.centres[:, None]
        self._pressure = pressure

    def residual(self, motion: Floats) -> Floats:
        edges = self._opposite_edges(motion)
        return np.tile(self._pressure[:, None] / 6.0 * cross(edges[:, 0], edges[:, 1]), 3)

    def tangent(self, motion: Floats) -> Floats:
        # Moving a node by dx changes twice the area vector by (its opposite edge) x dx.
        columns = cross(self._opposite_edges(motion)[:, :, None], np.eye(3)).reshape(-1, 9, 3)
        return np.tile(self._pressure[:, None, None] / 6.0 * columns.transpose(0, 2, 1), (1, 3, 1))

    def _opposite_edges(self, motion: Floats) -> Floats:
        corners = self._corners + motion[self.dofs].reshape(-1, 3, 3)
        return np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)


class Weight:
    """A weight in N per square metre of the reference surface, acting along -z."""

    def __init__(self, surface: Surface, weight: float) -> None:
        self.dofs = 3 * surface.triangles + 2
        self._shares = np.repeat(weight * surface.areas[:, None] / 3.0, 3, axis=1)

    def residual(self, motion: Floats) -> Floats:
        return self._shares

    def tangent(self, motion: Floats) -> Floats:
        return np.zeros((len(self.dofs), 3, 3))
