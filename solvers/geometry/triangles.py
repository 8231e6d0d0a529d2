"""Loose triangles (m, 3 corners, 3) of any size and winding, to cut, divide and cross."""

from itertools import chain

import numpy as np
from scipy.spatial import KDTree

from solvers.geometry.arrays import Floats, Ints, cross, dot, length
from solvers.geometry.surface import Surface

_CHUNK = 5_000  # triangles at a time, which bounds the memory
_ON_EDGE = 1e-9


def loose(corners: Floats) -> Surface:
    """A surface whose triangles share no points."""
    return Surface(corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3))


def compacted(points: Floats, triangles: Ints) -> Surface:
    """Without the points that no triangle uses."""
    used, numbers = np.unique(triangles, return_inverse=True)
    return Surface(points[used], numbers.reshape(-1, 3))


def cut(corners: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """The triangles where `heights` (m, 3), linear on each, are positive; the cuts (k, 2, 3)."""
    above = heights > 0.0
    count = above.sum(axis=1)
    split = (count == 1) | (count == 2)
    is_tip = count[split] == 1
    # Turned so that the corner which is alone on its side comes first.
    order = ((above[split] == is_tip[:, None]).argmax(axis=1)[:, None] + np.arange(3)) % 3
    turned = np.take_along_axis(corners[split], order[..., None], axis=1)
    level = np.take_along_axis(heights[split], order, axis=1)[..., None]
    share = level[:, :1] / (level[:, :1] - level[:, 1:])
    ends = turned[:, :1] + share * (turned[:, 1:] - turned[:, :1])
    five = np.concatenate([turned, ends], axis=1)
    bases = five[~is_tip][:, [3, 1, 2, 3, 2, 4]].reshape(-1, 3, 3)
    return np.concatenate([corners[count == 3], five[is_tip][:, [0, 3, 4]], bases]), ends


def within(corners: Floats, low: Floats, high: Floats) -> Floats:
    """What lies inside a box, and has an area."""
    for axis in range(3):
        corners = cut(corners, corners[..., axis] - low[axis])[0]
        corners = cut(corners, high[axis] - corners[..., axis])[0]
    return np.asarray(corners[loose(corners).areas > 1e-6 * sides(corners).max(axis=1) ** 2])


def sides(corners: Floats) -> Floats:
    """The length (m, 3) of the side that leaves each corner."""
    return length(np.roll(corners, -1, axis=1) - corners)


def divided(corners: Floats, size: float) -> Floats:
    """Halved across their longest sides until none is longer than `size`."""
    done = [corners[:0]]
    while len(corners):
        lengths = sides(corners)
        long = lengths.max(axis=1) > size
        done.append(corners[~long])
        order = (lengths[long].argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(corners[long], order[..., None], axis=1).transpose(1, 0, 2)
        middle = (a + b) / 2.0
        corners = np.concatenate([np.stack([a, middle, c], 1), np.stack([middle, b, c], 1)])
    return np.concatenate(done)


def crossings(first: Floats, second: Floats) -> Floats:
    """The points (k, 3) at which a side of one set meets a triangle of the other."""
    found = [np.empty((0, 3))]
    if len(first) and len(second):
        tree, reach = KDTree(second.mean(axis=1)), sides(second).max()
        for start in range(0, len(first), _CHUNK):
            chunk = first[start : start + _CHUNK]
            near = tree.query_ball_point(
                chunk.mean(axis=1), (sides(chunk).max(axis=1) + reach) / 1.5
            )
            own = np.repeat(chunk, [len(others) for others in near], axis=0)
            other = second[np.fromiter(chain.from_iterable(near), np.int64)]
            found += [_pierced(own, other), _pierced(other, own)]
    return np.concatenate(found)


def _pierced(corners: Floats, targets: Floats) -> Floats:
    """Where each triangle's sides pass through its own target."""
    normals = cross(targets[:, 1] - targets[:, 0], targets[:, 2] - targets[:, 0])
    heights = dot(corners - targets[:, :1], normals[:, None])
    onward = np.roll(heights, -1, axis=1)
    pair, side = np.nonzero((heights * onward <= 0.0) & (heights != onward))
    start, end = corners[pair, side], corners[pair, (side + 1) % 3]
    share = heights[pair, side] / (heights - onward)[pair, side]
    points = start + share[:, None] * (end - start)
    arms, normals = targets[pair] - points[:, None], normals[pair]
    weights = dot(cross(arms, np.roll(arms, -1, axis=1)), normals[:, None])
    return np.asarray(points[weights.min(axis=1) >= -_ON_EDGE * dot(normals, normals)])
