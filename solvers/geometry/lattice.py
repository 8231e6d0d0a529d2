"""Even triangles in a plane: a lattice of inner points, between curves that become their sides.

`triangulate` fills one ring of curves. The remesher builds on the same steps for any sheet.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import Delaunay, KDTree

from solvers.geometry.arrays import Bools, Floats, Ints, length, sum_by
from solvers.geometry.edges import alike, distances_along, segments, sides
from solvers.geometry.polygon import turn

LEAST_SEGMENTS = 4  # on a cable
_CLEARANCE = 0.6  # of an inner point from the curves, in element sizes
_SMOOTHINGS = 3
_MAX_ROUNDS = 16


def triangulate(curves: Sequence[Floats], size: float) -> tuple[Floats, Ints, list[Ints]] | None:
    """Points (n, 2), anticlockwise triangles, and each curve's nodes; None if there is no mesh.

    The curves are polylines (k, 2) that run anticlockwise, each from where the last one ends.
    """
    spacings = [_stations(curve, size) for curve in curves]
    rim = _rim(curves, spacings)
    inner = _lattice(rim, size)
    smoothings = 0
    for _ in range(_MAX_ROUNDS):
        points = np.vstack([rim, inner])
        triangles = _delaunay(points, len(rim))
        ends = np.cumsum([0, *(len(stations) - 1 for stations in spacings)])
        if (missing := ~alike(_ring(len(rim)), sides(triangles))).any():
            # A rim segment that is short enough is always a Delaunay edge.
            gaps = np.split(missing, ends[1:-1])
            spacings = [halved(stations, gap) for stations, gap in zip(spacings, gaps, strict=True)]
            rim = _rim(curves, spacings)
        elif smoothings < _SMOOTHINGS:
            inner, smoothings = _neighbours_mean(points, triangles)[len(rim) :], smoothings + 1
        else:
            return points, triangles, [np.arange(a, b + 1) % len(rim) for a, b in pairwise(ends)]
    return None


def _stations(curve: Floats, size: float) -> Floats:
    """Even shares of a curve's length, with one in the middle."""
    halves = math.ceil(length(np.diff(curve, axis=0)).sum() / size / 2.0)
    return np.linspace(0.0, 1.0, max(2 * halves, LEAST_SEGMENTS) + 1)


def halved(stations: Floats, which: Bools) -> Floats:
    return np.union1d(stations, 0.5 * (stations[:-1] + stations[1:])[which])


def points_at(curve: Floats, stations: Floats) -> Floats:
    """The points at these shares of a polyline's length."""
    run = distances_along(curve)
    return np.column_stack([np.interp(stations, run / run[-1], x) for x in curve.T])


def clear_of(lattice: Floats, fence: Floats, lines: Ints, size: float) -> Floats:
    """The points that leave room for a triangle beside the `lines` (k, 2) of a `fence`."""
    posts = KDTree(np.vstack([fence, fence[lines].mean(axis=1)]))
    return np.asarray(lattice[posts.query(lattice)[0] > _CLEARANCE * size])


def _rim(curves: Sequence[Floats], spacings: Sequence[Floats]) -> Floats:
    pairs = zip(curves, spacings, strict=True)
    return np.concatenate([points_at(curve, stations[:-1]) for curve, stations in pairs])


def _ring(count: int) -> Ints:
    return segments(np.arange(count + 1) % count)


def _lattice(rim: Floats, size: float) -> Floats:
    """Corners of equilateral triangles, well inside the rim."""
    pitch = size * math.sqrt(0.75)
    middle = 0.5 * (rim.min(axis=0) + rim.max(axis=0))
    ring, rows = rim - middle, []
    reach = int(ring[:, 1].max() / pitch)
    for row in range(-reach, reach + 1):
        shift = 0.5 * (row % 2)
        for enter, leave in _cuts(ring, row * pitch).reshape(-1, 2) / size - shift:
            x = size * (np.arange(math.ceil(enter), leave) + shift)
            rows.append(np.column_stack([x, np.full_like(x, row * pitch)]))
    points = np.concatenate([np.empty((0, 2)), *rows]) + middle
    return clear_of(points, rim, _ring(len(rim)), size)


def _cuts(ring: Floats, y: float) -> Floats:
    """Where a closed polygon crosses a height, from left to right."""
    (x0, y0), (x1, y1) = ring.T, np.roll(ring, -1, axis=0).T
    cut = (y0 <= y) != (y1 <= y)
    return np.sort(x0[cut] + (y - y0[cut]) / (y1 - y0)[cut] * (x1 - x0)[cut])


def _delaunay(points: Floats, rim_count: int) -> Ints:
    """Anticlockwise triangles. Those outside the rim meet its nodes in the opposite order."""
    triangles = np.sort(Delaunay(points).simplices.astype(np.int64), axis=1)
    first, second, third = points[triangles].transpose(1, 0, 2)
    forward = turn(second - first, third - first) > 0.0
    inside = forward | (triangles[:, 2] >= rim_count)
    return np.where(forward[:, None], triangles, triangles[:, ::-1])[inside]


def _neighbours_mean(points: Floats, triangles: Ints) -> Floats:
    nodes, following = sides(triangles).T
    return sum_by(nodes, points[following], len(points)) / np.bincount(nodes)[:, None]
