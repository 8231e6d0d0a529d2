"""Straight bars between pins: a cable's segments, or a post.

This is the standard truss element for large displacements. The axial force is

    N = N0 + EA (l - l0) / l0

where l is the length, and l0 is the length at the prestress N0. Tension is positive. A cable
carries only tension, so its N is never less than 0. With the unit chord e, the tangent is

    K = (EA / l0) e e' + (N / l) (I - e e')
"""

import numpy as np

from solvers.geometry.arrays import Floats, Ints, dot, length
from solvers.structure.parts import shared_mass, translation_dofs

_STABILISING_STRAIN = 1e-4
_BETWEEN_ENDS = np.kron([[1.0, -1.0], [-1.0, 1.0]], np.eye(9).reshape(9, 3, 3)).reshape(9, 36)


class Bars:
    """Bars along `lines` (m, 2) of `points`. Stiffness EA and prestress (m,) are in N.

    `line_mass` is in kg/m.
    """

    def __init__(
        self,
        points: Floats,
        lines: Ints,
        stiffness: Floats | float,
        prestress: Floats | float = 0.0,
        tension_only: bool = False,
        line_mass: float = 0.0,
    ) -> None:
        self._points, self._lines, self._line_mass = points, lines, line_mass
        self._stiffness, self._tension_only = stiffness, tension_only
        self.prestress = np.broadcast_to(prestress, len(lines))
        self.dofs = translation_dofs(lines)
        self._chords = points[lines[:, 1]] - points[lines[:, 0]]
        self._lengths = length(self._chords)

    def forces(self, motion: Floats) -> Floats:
        """As `Beams.forces` (m, 2, 4), with no torsion or bending."""
        forces = np.zeros((len(self.dofs), 2, 4))
        forces[..., 0] = self._deform(motion)[2][:, None]
        return forces

    def residual(self, motion: Floats) -> Floats:
        along, _, force, _ = self._deform(motion)
        return np.asarray(force[:, None] * np.hstack([-along, along]))

    def tangent(self, motion: Floats) -> Floats:
        along, lengths, force, rate = self._deform(motion)
        return _stiffness(along, rate, force / lengths)

    def stress_tangent(self, motion: Floats) -> Floats:
        along, lengths, force, _ = self._deform(motion)
        return _stiffness(along, np.zeros_like(force), force / lengths)

    def stabiliser(self) -> Floats:
        tension = _STABILISING_STRAIN * self._stiffness
        return _between_ends((tension / self._lengths)[:, None, None] * np.eye(3))

    def mass(self) -> Floats:
        return shared_mass(self._line_mass * self._lengths, 2, np.eye(3))

    def preloaded(self, motion: Floats) -> "Bars":
        """These bars where they are, with the force that `motion` gives to first order."""
        force = self._stiffness * dot(self._chords, self._shift(motion)) / self._lengths**2
        return Bars(
            self._points, self._lines, self._stiffness, force, self._tension_only, self._line_mass
        )

    def rebased(self, motion: Floats) -> "Bars":
        """These bars with their deformed state as the reference, and its force as prestress."""
        points = self._points + motion[: self._points.size].reshape(-1, 3)
        force = self._deform(motion)[2]
        return Bars(
            points, self._lines, self._stiffness, force, self._tension_only, self._line_mass
        )

    def _shift(self, motion: Floats) -> Floats:
        return motion[self.dofs[:, 3:]] - motion[self.dofs[:, :3]]

    def _deform(self, motion: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """Direction (m, 3), length, force, and the force's rate by length."""
        shift = self._shift(motion)
        chords = self._chords + shift
        lengths = length(chords)
        # Not lengths - self._lengths, so that small strains keep their digits.
        elongation = dot(self._chords + chords, shift) / (lengths + self._lengths)
        rate = self._stiffness / self._lengths
        force = self.prestress + rate * elongation
        if self._tension_only:
            force, rate = np.maximum(force, 0.0), rate * (force >= 0.0)
        return chords / lengths[:, None], lengths, force, rate


def _stiffness(along: Floats, lengthwise: Floats, sideways: Floats) -> Floats:
    outer = along[:, :, None] * along[:, None, :]
    return _between_ends(
        lengthwise[:, None, None] * outer + sideways[:, None, None] * (np.eye(3) - outer)
    )


def _between_ends(blocks: Floats) -> Floats:
    return np.asarray(blocks.reshape(-1, 9) @ _BETWEEN_ENDS).reshape(-1, 6, 6)
