"""Corotational Euler-Bernoulli beams in space: large rotations, small strains.

A beam carries axial force, torsion, and bending about two axes. It has no shear deformation. A beam
on the fabric has one element for each side of a triangle along it.

Each end carries a triad (t1, t2, t3), and e is the unit chord. The deformations are the chord's
elongation u, the twist (t3a . t2b - t2a . t3b) / 2, and the bends e . t3 and -e . t2 at each end.
The energy is that of the standard cubic beam of length L. With the two end bends b in one plane,

    N = N0 + (EA / L) (u + the sum over both planes of L b' W b / 2)
    T = T0 + (GJ / L) twist
    M = M0 + (EI / L) B b + N L W b

B is `_BENDING`. W is `_BOWING`, which gives the length that the beam's curve takes up. The tangent
is the derivative of the residual, found by a complex step.
"""

from dataclasses import dataclass

import numpy as np

from solvers.geometry.arrays import Floats, Ints, cross, dot, length, unit
from solvers.structure.elements.rotation import (
    Numbers,
    conjugate,
    leading_cross,
    leading_dot,
    turned,
)
from solvers.structure.parts import shared_mass, translation_dofs

_BENDING = np.array([[4.0, 2.0], [2.0, 4.0]])
_BOWING = np.array([[4.0, -1.0], [-1.0, 4.0]]) / 30.0
_STABILISING_STRAIN = 1e-6
_TAUT_STRING = np.kron(np.outer([1.0, 0.0, -1.0, 0.0], [1.0, 0.0, -1.0, 0.0]), np.eye(3))
# From each end's shift and rotation to the chord's change and the two rotations.
_DEFORMING = np.array([[-1.0, 0.0, 1.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 0.0, 1.0]])
_SECTION = np.eye(3)[:, 1:, None, None, None]  # its y and z axes
_STEP = 1e-30  # a complex step loses no digits, however small


@dataclass(frozen=True)
class Rigidity:
    """EA in N; GJ, and EI about the section's y and z axes, in N m2."""

    axial: float
    torsion: float
    bending_y: float
    bending_z: float


class Beams:
    """Beams along `lines` (m, 2) of `points` (n, 3). Node i turns as node n + i would move.

    A section's z axis is the part of `up`, (3,) or (m, 3), that is across its beam.
    `preload` (m, 6) is the axial force, the torque, and the two moments at each end.
    `line_mass` is in kg/m. The ends turn with the nodes `pivots` (m, 2), by default their own.
    """

    def __init__(
        self,
        points: Floats,
        lines: Ints,
        rigidity: Rigidity,
        up: Floats,
        preload: Floats | float = 0.0,
        line_mass: float = 0.0,
        pivots: Ints | None = None,
    ) -> None:
        self._points, self._lines, self._rigidity, self._up = points, lines, rigidity, up
        self._preload, self._line_mass = np.broadcast_to(preload, (len(lines), 6)), line_mass
        self._pivots = lines if pivots is None else pivots
        ends = np.stack([lines, len(points) + self._pivots], axis=-1)
        self.dofs = translation_dofs(ends.reshape(-1, 4))
        chords = points[lines[:, 1]] - points[lines[:, 0]]
        self._lengths = length(chords)
        along = unit(chords)
        across = unit(up - dot(up, along)[:, None] * along)
        # Its columns are along the beam, and along the section's y and z.
        self.axes = np.stack([along, cross(across, along), across], axis=-1)

    def forces(self, motion: Floats) -> Floats:
        """At each end (m, 2, 4): tension in N; torque and moments about y and z in N m."""
        carried = self._carried(self._local(motion))
        moments = carried[:, 2:].reshape(-1, 2, 2) * np.array([[-1.0], [1.0]])
        return np.concatenate([np.repeat(carried[:, None, :2], 2, axis=1), moments], axis=-1)

    def residual(self, motion: Floats) -> Floats:
        forces = self._carry(self._local(motion))[1][:, :, 0].T
        return np.asarray(_DEFORMING.T @ forces @ self.axes.transpose(0, 2, 1)).reshape(-1, 12)

    def tangent(self, motion: Floats) -> Floats:
        stepped = self._carry(self._local(motion) + 1j * _STEP * np.eye(9).reshape(3, 3, 9, 1))[1]
        own = stepped.imag.reshape(9, 9, -1).transpose(2, 0, 1) / _STEP
        to_local = np.einsum("ve,mxa->mavex", _DEFORMING, self.axes).reshape(-1, 9, 12)
        return np.asarray(to_local.transpose(0, 2, 1) @ np.ascontiguousarray(own) @ to_local)

    def stress_tangent(self, motion: Floats) -> Floats:
        limp = Rigidity(0.0, 0.0, 0.0, 0.0)
        return self._like(limp, self._carried(self._local(motion))).tangent(motion)

    def stabiliser(self) -> Floats:
        tension = _STABILISING_STRAIN * self._rigidity.axial
        return np.asarray((tension / self._lengths)[:, None, None] * _TAUT_STRING)

    def mass(self) -> Floats:
        """Shifts and rotations are linear along a beam, so its own weight gives no end moments."""
        about_y, about_z = self._rigidity.bending_y, self._rigidity.bending_z
        gyration = np.array([about_y + about_z, about_y, about_z]) / self._rigidity.axial
        per_kg = np.tile(np.eye(6), (len(self.dofs), 1, 1))
        per_kg[:, 3:, 3:] = self.axes * gyration @ self.axes.transpose(0, 2, 1)
        return shared_mass(self._line_mass * self._lengths, 2, per_kg)

    def preloaded(self, motion: Floats) -> "Beams":
        """These beams where they are, with the forces that `motion` gives to first order."""
        preload = self._carried(1j * _STEP * self._local(motion)).imag / _STEP
        return self._like(self._rigidity, preload)

    def _like(self, rigidity: Rigidity, preload: Floats) -> "Beams":
        return Beams(
            self._points, self._lines, rigidity, self._up, preload, self._line_mass, self._pivots
        )

    def _local(self, motion: Floats) -> Floats:
        """The chord's change and each end's rotation, as (3 axes, 3 vectors, 1, m).

        In the beam's own axes they keep their digits. The beams come last, since numpy is slow
        along a short last axis.
        """
        ends = motion[self.dofs].reshape(-1, 4, 3)
        return np.ascontiguousarray((_DEFORMING @ ends @ self.axes).T[:, :, None])

    def _carried(self, local: Numbers) -> Numbers:
        return self._carry(local)[0][:, 0].T

    def _carry(self, local: Numbers) -> tuple[Numbers, Numbers]:
        """What each beam carries (6, k, m), as in `preload`, and its forces on `local`."""
        span, shift, turns = self._lengths, local[:, 0], local[:, 1:]
        reach = np.concatenate([span + shift[:1], shift[1:]])
        chord = np.sqrt(leading_dot(reach, reach))
        along = reach / chord
        t2, t3 = turned(turns[:, None], _SECTION).swapaxes(0, 1)
        e, t2a, t2b, t3a, t3b = along[:, None], t2[:, 0], t2[:, 1], t3[:, 0], t3[:, 1]

        # (2 ends, 2 planes, k, m)
        bends = np.stack([leading_dot(e, t3), -leading_dot(e, t2)], axis=1)
        bow = span * np.tensordot(_BOWING, bends, 1)
        elongation = (2.0 * span * shift[0] + leading_dot(shift, shift)) / (chord + span)
        elongation = elongation + 0.5 * (bends * bow).sum(axis=(0, 1))
        twist = 0.5 * (leading_dot(t3a, t2b) - leading_dot(t2a, t3b))

        rigidity, preload = self._rigidity, self._preload.T[:, None]
        axial = preload[0] + rigidity.axial / span * elongation
        torque = preload[1] + rigidity.torsion / span * twist
        flexure = np.array([rigidity.bending_y, rigidity.bending_z])[:, None, None] / span
        moments = preload[2:].reshape(2, 2, 1, -1) + flexure * np.tensordot(_BENDING, bends, 1)
        moments = moments + axial * bow

        levers = moments[:, 0] * t3 - moments[:, 1] * t2
        shear = levers.sum(axis=1) / chord
        force = (axial - leading_dot(shear, along)) * along + shear
        torsion = 0.5 * torque * (leading_cross(t3a, t2b) - leading_cross(t2a, t3b))
        couples = leading_cross(levers, e) + np.stack([torsion, -torsion], axis=1)
        forces = np.concatenate([force[:, None], conjugate(turns, couples)], axis=1)
        return np.concatenate([[axial, torque], moments.reshape(4, *axial.shape)]), forces
