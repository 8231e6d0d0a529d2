"""Polygons, and a triangle mesh of the plane region within a ring of curves."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import Delaunay, KDTree

from solvers.geometry.arrays import Bools, Floats, Ints, cross, length, sum_by

_LEAST_SEGMENTS = 4  # on a curve
_CLEARANCE = 0.6  # of an inner point from the rim, in element sizes
_SMOOTHINGS = 3
_MAX_ROUNDS = 16


def chords(corners: Floats) -> Floats:
    """A closed polygon's sides, from each corner to the next."""
    return np.roll(corners, -1, axis=0) - corners


def area_vector(corners: Floats) -> Floats:
    """A closed polygon's area as seen along x, y and z; positive where it runs anticlockwise."""
    offsets = corners - corners[0]
    return np.asarray(0.5 * cross(offsets, np.roll(offsets, -1, axis=0)).sum(axis=0))


def crossing(ring: Floats) -> tuple[int, int] | None:
    """Two sides of a closed polygon (k, 2) that cross or touch, other than neighbours."""
    starts, sides = ring, chords(ring)
    low, high = np.minimum(ring, ring + sides), np.maximum(ring, ring + sides)
    for first in range(len(ring) - 2):
        others = np.arange(first + 2, len(ring) - (first == 0))
        others = others[((low[others] <= high[first]) & (high[others] >= low[first])).all(axis=1)]
        own, gap, other = sides[first], starts[others] - starts[first], sides[others]
        meets = (_turn(own, gap) * _turn(own, gap + other) <= 0.0) & (
            _turn(other, gap) * _turn(other, gap - own) <= 0.0
        )
        if meets.any():
            return first, int(others[meets][0])
    return None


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
        if (missing := _missing(triangles, len(rim))).any():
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
    return np.linspace(0.0, 1.0, max(2 * halves, _LEAST_SEGMENTS) + 1)


def halved(stations: Floats, which: Bools) -> Floats:
    return np.union1d(stations, 0.5 * (stations[:-1] + stations[1:])[which])


def _rim(curves: Sequence[Floats], spacings: Sequence[Floats]) -> Floats:
    pieces = []
    for curve, stations in zip(curves, spacings, strict=True):
        run = np.concatenate([[0.0], np.cumsum(length(np.diff(curve, axis=0)))])
        pieces.append(
            np.column_stack([np.interp(stations[:-1], run / run[-1], x) for x in curve.T])
        )
    return np.concatenate(pieces)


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
    fence = np.vstack([rim, 0.5 * (rim + np.roll(rim, -1, axis=0))])
    return np.asarray(points[KDTree(fence).query(points)[0] > _CLEARANCE * size])


def _cuts(ring: Floats, y: float) -> Floats:
    """Where a closed polygon crosses a height, from left to right."""
    (x0, y0), (x1, y1) = ring.T, np.roll(ring, -1, axis=0).T
    cut = (y0 <= y) != (y1 <= y)
    return np.sort(x0[cut] + (y - y0[cut]) / (y1 - y0)[cut] * (x1 - x0)[cut])


def _delaunay(points: Floats, rim_count: int) -> Ints:
    """Anticlockwise triangles. Those outside the rim meet its nodes in the opposite order."""
    triangles = np.sort(Delaunay(points).simplices.astype(np.int64), axis=1)
    first, second, third = points[triangles].transpose(1, 0, 2)
    forward = _turn(second - first, third - first) > 0.0
    inside = forward | (triangles[:, 2] >= rim_count)
    return np.where(forward[:, None], triangles, triangles[:, ::-1])[inside]


def _missing(triangles: Ints, rim_count: int) -> Bools:
    """Which rim segments are no triangle's side."""
    starts, ends = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    found = starts[(starts < rim_count) & (ends == (starts + 1) % rim_count)]
    return ~np.isin(np.arange(rim_count), found)


def _neighbours_mean(points: Floats, triangles: Ints) -> Floats:
    nodes, following = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    return sum_by(nodes, points[following], len(points)) / np.bincount(nodes)[:, None]


def _turn(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def side_names(count: int) -> list[str]:
    """Each side by its two corners: 1-2, 2-3, and so on round to corner 1."""
    return [f"{number}-{number % count + 1}" for number in range(1, count + 1)]
