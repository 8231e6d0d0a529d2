"""What Newton's method asks of the bodies and loads that it sums."""

from typing import Protocol

import numpy as np

from solvers.arrays import Floats, Ints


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


def translation_dofs(elements: Ints) -> Ints:
    """The x, y and z degrees of freedom of each element's nodes, node by node."""
    return (3 * elements[:, :, None] + np.arange(3)).reshape(len(elements), -1)
