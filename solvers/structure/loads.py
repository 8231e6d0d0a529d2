"""The loads that Newton's method sums. A new one is a `Part` of `parts`.

Pressure follows the deformed surface. It is uniform on each triangle, as in section 4.4 of Takeda,
Yoshino and Uematsu (2015). With the deformed area A and the upward normal n,

    force on each of the three nodes = -pressure A n / 3

Weight keeps its size and direction. It is lumped at the nodes as forces, with no moments. So are
snow, friction and drag.
"""

import numpy as np

from solvers.geometry.arrays import Floats, Ints, cross
from solvers.geometry.surface import Surface
from solvers.structure.parts import Part, StressedBody, translation_dofs

GRAVITY = 9.80665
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

    def times(self, factor: float) -> "DeadLoad":
        return DeadLoad(self.dofs, -factor * self._residual)


def factored(load: Part, factor: float) -> Part:
    """A load times a factor. A dead load stays one, since Newton's method sums those only once."""
    if factor == 1.0:
        return load
    return load.times(factor) if isinstance(load, DeadLoad) else _Factored(load, factor)


class _Factored:
    def __init__(self, load: Part, factor: float) -> None:
        self.dofs, self._load, self._factor = load.dofs, load, factor

    def residual(self, motion: Floats) -> Floats:
        return self._factor * self._load.residual(motion)

    def tangent(self, motion: Floats) -> Floats:
        return self._factor * self._load.tangent(motion)


def self_weight(body: StressedBody, nodes: int) -> DeadLoad:
    """A body's mass under gravity, in a model whose first `nodes` triples of dofs are shifts."""
    is_vertical = (body.dofs % 3 == 2) & (body.dofs < 3 * nodes)
    forces = -GRAVITY * np.einsum("mij,mj->mi", body.mass(), is_vertical)
    loaded = forces.any(axis=0)  # which keeps the load's own matrices small
    return DeadLoad(body.dofs[:, loaded], forces[:, loaded])
