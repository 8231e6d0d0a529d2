"""From a drawing's loose faces to triangles that have common nodes.

Coordinates are rounded to a micrometre, and points within a tolerance become one node. The default
tolerance is twice the rounding step of the file's coordinates. It is at least `WELD` times the
drawing's size, and at most five times that. The tolerance is reduced if it would join a whole row
of close points.

Each quad is cut into two triangles. Duplicate faces, faces with no area and unused points are
dropped. The geometry alone decides the order of the nodes and the triangles, so every export of one
surface gives the same mesh.
"""

import numpy as np
from scipy.spatial import KDTree

from cases.meshes.drawing import Drawing
from solvers.geometry.arrays import Floats, Ints, cross, dot, length
from solvers.geometry.edges import joined
from solvers.geometry.surface import Surface
from solvers.geometry.triangles import compacted

WELD = 1e-4  # of the drawing's size
_DECIMALS = 6  # of a metre
_FINEST = 4.0 * 10.0**-_DECIMALS  # m; what that rounding can open up
_SLIVER = 1e-6  # a face's height over its length
_NEIGHBOURS = 8
_SKEW = np.array([1.0, 0.618, 0.137])  # a direction along which no two nodes of a grid tie
_SHORTER = 0.85


def used_points(drawing: Drawing) -> Floats:
    """The corners of the faces that have an area."""
    loose = loose_faces(drawing)
    return loose.points[np.unique(loose.triangles[heights(loose) > _SLIVER * loose.longest_sides])]


def loose_faces(drawing: Drawing) -> Surface:
    return Surface(drawing.points, np.vstack([drawing.triangles, _cut(drawing.quads)]))


def heights(surface: Surface) -> Floats:
    """Of each triangle, over its longest side."""
    return 2.0 * surface.areas / np.maximum(surface.longest_sides, np.finfo(float).tiny)


def tolerance_of(drawing: Drawing) -> float:
    """The distance in metres within which two of its points are one."""
    size = float(np.ptp(used_points(drawing), axis=0).max())
    return float(np.clip(2.0 * drawing.rounding.max(), WELD * size, 5.0 * WELD * size))


def welded(drawing: Drawing, tolerance: float, origin: Floats) -> Surface:
    """The faces that have an area, each once and wound either way, measured from `origin`."""
    used = np.union1d(drawing.triangles, drawing.quads)
    local = measured_from(origin, drawing.points[used])
    points, place = np.unique(local, axis=0, return_inverse=True)
    node = np.zeros(len(drawing.points), np.int64)
    node[used] = _leaders(points, tolerance)[place.ravel()]
    halves = _halves(points, node[drawing.quads])
    triangles = np.unique(np.sort(np.vstack([node[drawing.triangles], halves]), axis=1), axis=0)
    thinnest = max(_FINEST, min(2.0 * float(drawing.rounding.max()), tolerance))
    return compacted(points, triangles[heights(Surface(points, triangles)) > thinnest])


def measured_from(origin: Floats, points: Floats) -> Floats:
    """To a micrometre, which leaves no trace of the file's units or of where its origin is."""
    return np.round(points - origin, _DECIMALS) + 0.0


def _leaders(points: Floats, tolerance: float) -> Ints:
    """For each point, the first of those that are as good as the same."""
    ranks = list(range(2, _NEIGHBOURS + 2))
    gaps, others = map(
        np.asarray, KDTree(points).query(points, k=ranks, distance_upper_bound=1.1 * tolerance)
    )
    while True:
        own, rank = np.nonzero(gaps <= tolerance)
        group = joined(len(points), own, others[own, rank])
        leaders = np.unique(group, return_index=True)[1][group]
        # A row of close points is no single point.
        if length(points - points[leaders]).max() <= 3.0 * tolerance:
            return leaders
        tolerance /= 4.0


def _halves(points: Floats, quads: Ints) -> Ints:
    """Two triangles for each quad. Diagonals lie alike where they can: see `unit_grid`."""
    first = (points[quads] @ _SKEW).argmin(axis=1)
    quads = np.take_along_axis(quads, (first[:, None] + np.arange(4)) % 4, axis=1)
    a, b, c, d = points[quads].transpose(1, 0, 2)
    folds = dot(cross(b - a, c - a), cross(c - a, d - a)) <= 0.0
    other_folds = dot(cross(c - b, d - b), cross(d - b, a - b)) <= 0.0
    turn = ~other_folds & (folds | (length(d - b) < _SHORTER * length(c - a)))
    return _cut(np.where(turn[:, None], np.roll(quads, -1, axis=1), quads))


def _cut(quads: Ints) -> Ints:
    return quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
