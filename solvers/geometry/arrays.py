"""Array types shared by every package."""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def dot(first: Floats, second: Floats) -> Floats:
    """Scalar products along the last axis."""
    products: Floats = np.einsum("...i,...i->...", first, second)
    return products


def length(vectors: Floats) -> Floats:
    """Lengths along the last axis."""
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: Floats) -> Floats:
    """The vectors scaled to length one."""
    return vectors / length(vectors)[..., None]


def cross(first: Floats, second: Floats) -> Floats:
    """Vector products along the last axis."""
    return np.asarray(np.cross(first, second), dtype=np.float64)


def sum_by(index: Ints, values: Floats, count: int) -> Floats:
    """Add the rows of `values` (n, k) into `count` bins."""
    sums = [np.bincount(index, weights=column, minlength=count) for column in values.T]
    return np.column_stack(sums).astype(np.float64)


def heading(degrees: float) -> Floats:
    """The horizontal unit vector at an angle from +x towards +y."""
    angle = math.radians(degrees % 360.0)
    # Rounding makes the quarter turns exact, so symmetric roofs give symmetric meshes.
    return np.array([round(math.cos(angle), 15), round(math.sin(angle), 15), 0.0])
