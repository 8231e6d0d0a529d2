"""A structured triangle mesh of a rectangle."""

import math

import numpy as np

from solvers.arrays import Floats, Ints


def divisions(side: float, element_size: float) -> int:
    """An even count, so that a line of nodes runs along the middle."""
    return max(2, 2 * math.ceil(side / element_size / 2.0 - 1e-9))


def unit_grid(along: int, across: int) -> tuple[Floats, Floats, Ints]:
    """Node coordinates u and v in [-1/2, 1/2], and anticlockwise triangles.

    All diagonals lie the same way, so every inner node has the same patch. Alternating them
    gives a fabric that is soft in shear a chequerboard ripple, and several times the error.
    """
    u, v = np.meshgrid(
        np.linspace(-0.5, 0.5, along + 1), np.linspace(-0.5, 0.5, across + 1), indexing="ij"
    )
    i, j = np.divmod(np.arange(along * across), across)
    quads = (i * (across + 1) + j)[:, None] + np.array([0, across + 1, across + 2, 1])
    return u.ravel(), v.ravel(), quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
