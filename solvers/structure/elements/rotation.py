"""Finite rotations by their conformal vector, c = 4 tan(angle / 4) x axis.

A small c is the rotation itself. It holds up to a full turn, adds as a displacement does, and
needs no trigonometry, so these functions also take the complex numbers of a complex step.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[Any]  # real or complex


def rotation(vectors: Numbers) -> tuple[Numbers, Numbers]:
    """The rotation matrices (..., 3, 3), and the matrices that turn a change of c into a spin."""
    turns = np.moveaxis(vectors, -1, 0)[..., None]
    axes = np.eye(3).reshape(3, *[1] * (vectors.ndim - 1), 3)
    return np.moveaxis(turned(turns, axes), 0, -2), np.moveaxis(conjugate(turns, axes), 0, -1)


def turned(turns: Numbers, vectors: Numbers) -> Numbers:
    """The `vectors` after the rotations. Here and below, x, y and z are on the first axis."""
    quarter = 0.25 * turns
    square = leading_dot(quarter, quarter)
    scale = 4.0 / (1.0 + square) ** 2
    inward = leading_dot(quarter, vectors) * quarter - square * vectors
    aside = leading_cross(quarter, vectors)
    return np.asarray(vectors + 2.0 * scale * inward + scale * (1.0 - square) * aside)


def conjugate(turns: Numbers, moments: Numbers) -> Numbers:
    """The forces on c that do the same work as these `moments`."""
    quarter = 0.25 * turns
    square = leading_dot(quarter, quarter)
    across = leading_dot(quarter, moments) * quarter - leading_cross(quarter, moments)
    return np.asarray(((1.0 - square) * moments + 2.0 * across) * (1.0 / (1.0 + square) ** 2))


def leading_dot(first: Numbers, second: Numbers) -> Numbers:
    return np.asarray((first * second).sum(axis=0))


def leading_cross(first: Numbers, second: Numbers) -> Numbers:
    (a, b, c), (x, y, z) = first, second
    return np.array([b * z - c * y, c * x - a * z, a * y - b * x])
