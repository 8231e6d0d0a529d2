"""What Newton's method asks of the bodies and loads that it sums."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from solvers.geometry.arrays import Floats, Ints


class Part(Protocol):
    """A set of like elements. `motion` holds every degree of freedom of the model."""

    @property
    def dofs(self) -> Ints:
        """Each element's degrees of freedom (m, k)."""

    def residual(self, motion: Floats) -> Floats:
        """Internal minus applied force on each element's degrees of freedom (m, k)."""

    def tangent(self, motion: Floats) -> Floats:
        """The derivative of `residual` by those degrees of freedom (m, k, k)."""


class Body(Part, Protocol):
    """A part that resists load."""

    def stabiliser(self) -> Floats:
        """A small stiffness (m, k, k) for Newton's matrix where the body has none of its own."""


class StressedBody(Body, Protocol):
    def stress_tangent(self, motion: Floats) -> Floats:
        """The part of the tangent (m, k, k) that is in proportion to the stress."""

    def mass(self) -> Floats:
        """The mass matrix (m, k, k) in the reference state: in kg, and kg m2 for rotations."""


class LineBody(StressedBody, Protocol):
    """Bars or beams."""

    def forces(self, motion: Floats) -> Floats:
        """At each element's ends (m, 2, 4): tension, torque, and the moments about y and z."""

    def preloaded(self, motion: Floats) -> "LineBody":
        """The same unstressed elements, with the forces that `motion` gives to first order."""


def sum_forces(parts: Sequence[Part], motion: Floats) -> Floats:
    """The parts' residuals, added up at each degree of freedom."""
    total = np.zeros_like(motion)
    for part in parts:
        total += np.bincount(part.dofs.ravel(), part.residual(motion).ravel(), len(motion))
    return total


def translation_dofs(elements: Ints) -> Ints:
    """The x, y and z degrees of freedom of each element's nodes, node by node."""
    return (3 * elements[:, :, None] + np.arange(3)).reshape(len(elements), -1)


def shared_mass(masses: Floats, nodes: int, per_kg: Floats) -> Floats:
    """Mass matrices of lines or triangles whose motion is linear between their `nodes`.

    `per_kg` (..., k, k) is the inertia at a point, for a node's k degrees of freedom.
    """
    shares = masses[:, None, None] * (1.0 + np.eye(nodes)) / (nodes * (nodes + 1))
    blocks: Floats = np.einsum("...ab,...ij->...aibj", shares, per_kg)
    return blocks.reshape(len(masses), nodes * per_kg.shape[-1], -1)
