"""Loads on triangles and lines, each shared equally by an element's nodes."""

import numpy as np

from solvers.geometry.arrays import Floats, Ints, cross, length
from solvers.geometry.surface import Surface
from solvers.structure.parts import translation_dofs

# The corners (9,) to the edges opposite them (9,).
_OPPOSITE = np.kron(np.roll(np.eye(3), -1, axis=0) - np.roll(np.eye(3), 1, axis=0), np.eye(3))
# Moving a node by dx changes twice the area vector by (its opposite edge) x dx.
_TURNING = cross(np.eye(9).reshape(9, 3, 1, 3), np.eye(3)).reshape(9, 9, 3).transpose(0, 2, 1)
_EDGES_TO_TANGENT = np.tile(_TURNING, (1, 3, 1)).reshape(9, 81)


class FollowerPressure:
    """A net pressure (m,) in Pa, positive downward, normal to the deformed surface."""

    def __init__(self, surface: Surface, pressure: Floats) -> None:
        self.dofs = translation_dofs(surface.triangles)
        self._corners = (surface.corners - surface.centres[:, None]).reshape(-1, 9)
        self._pressure = pressure

    def residual(self, motion: Floats) -> Floats:
        edges = self._opposite_edges(motion)
        return np.tile(self._pressure[:, None] / 6.0 * cross(edges[:, :3], edges[:, 3:6]), 3)

    def tangent(self, motion: Floats) -> Floats:
        loaded = self._pressure[:, None] / 6.0 * self._opposite_edges(motion)
        return (loaded @ _EDGES_TO_TANGENT).reshape(-1, 9, 9)

    def _opposite_edges(self, motion: Floats) -> Floats:
        return (self._corners + motion[self.dofs]) @ _OPPOSITE


class DeadLoad:
    """Forces (m, k) on degrees of freedom (m, k), which keep their size and direction."""

    def __init__(self, dofs: Ints, forces: Floats) -> None:
        self.dofs = dofs
        self._residual = -np.broadcast_to(forces, dofs.shape)

    def residual(self, motion: Floats) -> Floats:
        return self._residual

    def tangent(self, motion: Floats) -> Floats:
        return np.zeros((*self.dofs.shape, self.dofs.shape[1]))


class Weight(DeadLoad):
    """A weight in N per square metre of the reference surface, acting along -z."""

    def __init__(self, surface: Surface, weight: float) -> None:
        super().__init__(3 * surface.triangles + 2, -weight * surface.areas[:, None] / 3.0)


class LineWeight(DeadLoad):
    """A weight in N per metre of `lines` (m, 2), acting along -z."""

    def __init__(self, points: Floats, lines: Ints, weight: float) -> None:
        super().__init__(3 * lines + 2, -weight * length(np.diff(points[lines], axis=1)) / 2.0)
