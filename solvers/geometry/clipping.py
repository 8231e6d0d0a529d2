"""Clipping of many plane polygons at once."""

import numpy as np

from solvers.geometry.arrays import Floats


def clip(polygons: Floats, normal: Floats, offset: float = 0.0) -> Floats:
    """Keep the part of each polygon (n, k, 2) where `normal . x >= offset`.

    Corners outside are pushed onto the line, where they enclose no area. Every polygon
    therefore comes back with 2k corners, which keeps the whole operation in arrays.
    """
    height = polygons @ normal - offset
    next_height = np.roll(height, -1, axis=1)
    kept = polygons - np.minimum(height, 0.0)[..., None] * normal / (normal @ normal)
    crosses = height * next_height < 0.0
    share = height / np.where(crosses, height - next_height, 1.0)
    crossing = polygons + share[..., None] * (np.roll(polygons, -1, axis=1) - polygons)
    second = np.where(crosses[..., None], crossing, kept)
    return np.stack([kept, second], axis=2).reshape(len(polygons), 2 * polygons.shape[1], 2)


def polygon_areas(polygons: Floats) -> Floats:
    """Areas of polygons (n, k, 2), positive when wound anticlockwise."""
    following = np.roll(polygons, -1, axis=1)
    twice = polygons[..., 0] * following[..., 1] - polygons[..., 1] * following[..., 0]
    return np.asarray(0.5 * twice.sum(axis=1))


def areas_in_unit_triangle(u: Floats, v: Floats) -> Floats:
    """The part of each polygon, with corners (k, n), where u >= 0, v >= 0 and u + v <= 1.

    By Green's theorem it is a sum over the sides, of the area that each has under it there.
    """
    next_u, next_v = np.roll(u, -1, axis=0), np.roll(v, -1, axis=0)
    start, end = np.clip(u, 0.0, 1.0), np.clip(next_u, 0.0, 1.0)
    run = np.where(start == end, np.inf, next_u - u)  # a side with no width there adds nothing
    first, last = (v + (at - u) / run * (next_v - v) for at in (start, end))
    heights = _mean_above_zero(first, last) - _mean_above_zero(first + start - 1, last + end - 1)
    return np.asarray(np.abs(((end - start) * heights).sum(axis=0)))


def _mean_above_zero(first: Floats, last: Floats) -> Floats:
    """The mean of max(f, 0), where f runs straight from `first` to `last`."""
    above = np.maximum(first, 0.0) + np.maximum(last, 0.0)
    return np.asarray(0.5 * above**2 / (np.abs(first) + np.abs(last) + np.finfo(float).tiny))
