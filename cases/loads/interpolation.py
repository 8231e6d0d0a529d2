"""A field over a plan, from its values at scattered points such as pressure taps.

The points are joined into Delaunay triangles. Inside a triangle, the field is linear:

    p = w1 p1 + w2 p2 + w3 p3, where w are the area coordinates of the place

Beyond the outermost points, the field has the value of the nearest place on their outline. So it
never leaves the range of the values, and it misses any peak between the outer taps and the roof's
edge. On a rectangular grid, the total equals the usual sum over tributary areas.

A very flat triangle on the outline counts as outside, so that a slightly crooked row of taps still
loads its own edge. If the points lie in one line, the field is linear along that line and constant
across it. One point gives a uniform field.
"""

import math

import numpy as np
from scipy.spatial import Delaunay

from solvers.geometry.arrays import Bools, Floats, Ints, dot, length, unit
from solvers.geometry.edges import feet

_IN_LINE = 0.01  # the points' breadth over their length
_FLATTEST = math.cos(math.radians(140.0))
# A grid's cells can be split along either diagonal. These two slight stretches pick one each, and
# their mean gives a symmetric load for symmetric readings. They are askew to any likely grid.
_STRETCHES = [np.eye(2) + way * np.array([[0.008, 0.006], [0.006, -0.008]]) for way in (1, -1)]
_PAIRS = 1_000_000  # of a place and an edge at a time, which bounds the memory


def interpolate(points: Floats, values: Floats, places: Floats) -> Floats:
    """The field at `places` (k, 2), from `values` (n,) at distinct `points` (n, 2)."""
    middle = points.mean(axis=0)  # a site's coordinates would cost the triangulation its digits
    points, places = points - middle, places - middle
    if (along := line_of(points)) is not None:
        order = np.argsort(points @ along)
        return np.asarray(np.interp(places @ along, (points @ along)[order], values[order]))
    fields = [_on_triangles(points, values, places, stretch) for stretch in _STRETCHES]
    return np.asarray(np.mean(fields, axis=0))


def line_of(points: Floats) -> Floats | None:
    """The direction (2,) of points that lie in one line, as one or two always do."""
    offsets = points - points.mean(axis=0)
    axes = np.linalg.eigh(offsets.T @ offsets)[1]
    breadth, reach = np.ptp(offsets @ axes, axis=0)
    return axes[:, 1] if breadth <= _IN_LINE * reach else None


def _on_triangles(points: Floats, values: Floats, places: Floats, stretch: Floats) -> Floats:
    mesh = Delaunay(points @ stretch)
    triangles, neighbours = mesh.simplices.astype(np.int64), mesh.neighbors.astype(np.int64)
    kept = _without_slivers(points[triangles], neighbours)
    holder = mesh.find_simplex(places @ stretch)
    inside = kept[holder]
    maps = mesh.transform[holder[inside]]
    weights = np.einsum("kij,kj->ki", maps[:, :2], places[inside] @ stretch - maps[:, 2])
    corners = values[triangles[holder[inside]]]
    field = np.empty(len(places))
    field[inside] = corners[:, 2] + dot(weights, corners[:, :2] - corners[:, 2:])
    edges = _outline(points, triangles, neighbours, kept)
    field[~inside] = _at_nearest_edge(points[edges], values[edges], places[~inside])
    return field


def _without_slivers(corners: Floats, neighbours: Ints) -> Bools:
    """Which triangles (m + 1,) to keep. The last stands for the outside, whose number is -1.

    Where an outer row of points is not quite straight, slivers join its far ends, and would hide
    the points between from the whole strip beyond.
    """
    is_flat = _cosines(corners) < _FLATTEST  # at each corner, which faces that neighbour
    kept = np.append(np.ones(len(corners), dtype=bool), False)
    while (peeled := kept[:-1] & (is_flat & ~kept[neighbours]).any(axis=1)).any():
        kept[:-1] &= ~peeled
    return kept


def _outline(points: Floats, triangles: Ints, neighbours: Ints, kept: Bools) -> Ints:
    """The edges (e, 2) that face the outside, but for the long sides of the slivers."""
    edges = triangles[:, [[1, 2], [2, 0], [0, 1]]]
    long = (_cosines(points[triangles]) < _FLATTEST) & ~kept[:-1, None] & ~kept[neighbours]
    keys = np.sort(edges, axis=-1) @ np.array([len(points), 1])
    return np.column_stack(divmod(np.setdiff1d(keys[~kept[neighbours]], keys[long]), len(points)))


def _cosines(corners: Floats) -> Floats:
    return dot(*(unit(np.roll(corners, way, axis=1) - corners) for way in (1, -1)))


def _at_nearest_edge(ends: Floats, values: Floats, places: Floats) -> Floats:
    """For edges with `ends` (e, 2, 2) and `values` (e, 2)."""
    found = []
    for some in np.array_split(places, 1 + len(places) * len(ends) // _PAIRS):
        nearest, shares = feet(some[:, None], ends)
        edge = length(some[:, None] - nearest).argmin(axis=1)
        start, end = values[edge].T
        found.append(start + shares[np.arange(len(some)), edge] * (end - start))
    return np.concatenate(found)
