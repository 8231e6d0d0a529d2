"""The edges that give a surface of any winding its shape."""

import numpy as np

from solvers.geometry.arrays import Floats, Ints, cross, dot, length
from solvers.geometry.surface import Surface

_CREASE_COSINE = 0.9  # faces that meet at more than 26 degrees


def sharp_edges(surface: Surface) -> Ints:
    """The nodes (k, 2) of rims, creases, and edges on which more than two faces meet."""
    rows = surface.triangles[:, [0, 1, 2, 1, 2, 0, 2, 0, 1]].reshape(-1, 3)
    edges = np.sort(rows[:, :2], axis=1)
    keys = edges[:, 0] * len(surface.points) + edges[:, 1]
    order = np.argsort(keys, kind="stable")
    _, first, uses = np.unique(keys[order], return_index=True, return_counts=True)
    one, other = order[first], order[first + uses - 1]
    start, end = surface.points[edges[one].T]
    # Taken about the edge itself, these are opposite on a flat pair whatever its winding.
    a, b = (cross(end - start, surface.points[rows[face, 2]] - start) for face in (one, other))
    is_flat = (uses == 2) & (-dot(a, b) >= _CREASE_COSINE * length(a) * length(b))
    return np.asarray(edges[one[~is_flat]])


def outline(surface: Surface) -> Floats:
    """The ends (k, 2, 3) of the sharp edges."""
    return surface.points[sharp_edges(surface)]
