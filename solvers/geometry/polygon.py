"""Closed polygons."""

import numpy as np

from solvers.geometry.arrays import Floats, cross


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
        meets = (turn(own, gap) * turn(own, gap + other) <= 0.0) & (
            turn(other, gap) * turn(other, gap - own) <= 0.0
        )
        if meets.any():
            return first, int(others[meets][0])
    return None


def turn(first: Floats, second: Floats) -> Floats:
    """The vector product in the plane: positive if `second` is to the left of `first`."""
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def side_names(count: int) -> list[str]:
    """Each side by its two corners: 1-2, 2-3, and so on round to corner 1."""
    return [f"{number}-{number % count + 1}" for number in range(1, count + 1)]
