"""Clipping of many plane polygons at once."""

import numpy as np

from solvers.arrays import Floats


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
