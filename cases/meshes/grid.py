"""A structured triangle mesh of a rectangle."""

import math

import numpy as np

from cases.errors import CaseError
from solvers.geometry.arrays import Floats, Ints

MAX_TRIANGLES = 500_000
CORNERS = np.array([[-0.5, 0.5, 0.5, -0.5], [-0.5, -0.5, 0.5, 0.5]])  # u and v, anticlockwise


def unit_grid(
    length: float, width: float, element_size: float, crossed: bool = False
) -> tuple[Floats, Floats, Ints]:
    """Node coordinates u and v in [-1/2, 1/2], and anticlockwise triangles.

    All diagonals lie the same way, so every inner node has the same patch. Alternating them
    gives a fabric that is soft in shear a chequerboard ripple, and several times the error.
    A `crossed` square has element sides along its other diagonal too.
    """
    along, across = _divisions(length, element_size), _divisions(width, element_size)
    limit_triangles(2 * along * across, element_size)
    u, v = np.meshgrid(
        np.linspace(-0.5, 0.5, along + 1), np.linspace(-0.5, 0.5, across + 1), indexing="ij"
    )
    i, j = np.divmod(np.arange(along * across), across)
    quads = (i * (across + 1) + j)[:, None] + np.array([0, across + 1, across + 2, 1])
    if crossed:
        quads = np.where((i + j == along - 1)[:, None], np.roll(quads, 1, axis=1), quads)
    return u.ravel(), v.ravel(), quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def limit_triangles(count: int, element_size: float) -> None:
    if count > MAX_TRIANGLES:
        raise CaseError(
            f"roof.element_size: {element_size:.3g} m gives {count:,} triangles, "
            f"and the limit is {MAX_TRIANGLES:,}"
        )


def _divisions(side: float, element_size: float) -> int:
    """An even count, so that a line of nodes runs along the middle."""
    return max(2, 2 * math.ceil(side / element_size / 2.0 - 1e-9))
