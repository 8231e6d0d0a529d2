"""Which triangles lie over or under a point, however long and thin they are."""

import numpy as np

from solvers.geometry.arrays import Floats, Ints
from solvers.geometry.projection import plane_coordinates
from solvers.geometry.surface import Surface

PLAN = np.array([1.0, 1.0, 0.0])
_MARGIN = 1e-7  # of a triangle, so that a point on an edge is in both
_UPRIGHT = 1e-7  # plan area over the square of the size: too thin for `plane_coordinates`
_CHUNK = 20_000  # triangles at a time, which bounds the memory


def layers(points: Floats, surface: Surface) -> tuple[Ints, Ints, Floats]:
    """Each pair of a point and a triangle that holds it in plan, and the triangle's z there."""
    low = surface.points.min(axis=0) * PLAN
    plan, corners = (points - low) * PLAN, surface.corners - low
    seen = surface.area_vectors[:, 2] > _UPRIGHT * np.ptp(corners * PLAN, axis=1).max(axis=1) ** 2
    strips = _Strips(plan, float(corners[..., :2].max()))
    found = []
    for some in np.array_split(np.flatnonzero(seen), 1 + len(seen) // _CHUNK):
        point, place = strips.candidates(corners[some])
        own = corners[some[place]]
        weights = plane_coordinates(plan[point], own * PLAN)
        inside = (weights.min(axis=1) >= -_MARGIN) & (weights.sum(axis=1) <= 1.0 + _MARGIN)
        z = own[:, 0, 2] + (weights * (own[:, 1:, 2] - own[:, :1, 2])).sum(axis=1)
        found.append((point[inside], some[place[inside]], z[inside]))
    point, triangle, z = (np.concatenate(column) for column in zip(*found, strict=True))
    return point, triangle, z


def dropped(points: Floats, surface: Surface) -> tuple[Floats, Ints]:
    """The points moved up or down onto the surface, and their triangles; -1 beside it."""
    point, triangle, z = layers(points, surface)
    order = np.lexsort((np.abs(z - points[point, 2]), point))
    nearest = order[np.unique(point[order], return_index=True)[1]]
    moved, holder = points.copy(), np.full(len(points), -1)
    moved[point[nearest], 2], holder[point[nearest]] = z[nearest], triangle[nearest]
    return moved, holder


class _Strips:
    """Points sorted into strips along x, within the square from 0 to `size`."""

    def __init__(self, plan: Floats, size: float) -> None:
        self._size, self._width = size, size / (1.0 + len(plan) ** 0.5)
        places = self._place(plan[:, 1] // self._width, plan[:, 0])
        self._order = np.argsort(places)
        self._places = places[self._order]

    def candidates(self, corners: Floats) -> tuple[Ints, Ints]:
        """Pairs of point and triangle, where the point is within the triangle's part of a strip."""
        slack, y = _MARGIN * self._size, corners[..., 1]
        first, last = (y.min(axis=1) - slack) // self._width, (y.max(axis=1) + slack) // self._width
        triangle, strip = _ranges(first.astype(np.int64), last.astype(np.int64) + 1)
        (x0, y0), (x1, y1) = (np.roll(corners, n, axis=1)[triangle, :, :2].T for n in (0, 1))
        bottom, top = strip * self._width - 2.0 * slack, (strip + 1) * self._width + 2.0 * slack
        slope = (x1 - x0) / np.where(y0 == y1, 1.0, y1 - y0)
        x = np.array([x0 + slope * (np.clip(end, bottom, top) - y0) for end in (y0, y1)])
        meets = (np.minimum(y0, y1) <= top) & (np.maximum(y0, y1) >= bottom) & (y0 != y1)
        left = np.where(meets, x, np.inf).min(axis=(0, 1)) - slack
        right = np.where(meets, x, -np.inf).max(axis=(0, 1)) + slack
        ends = (np.searchsorted(self._places, self._place(strip, end)) for end in (left, right))
        pair, rank = _ranges(*ends)
        return self._order[rank], triangle[pair]

    def _place(self, strip: Floats | Ints, x: Floats) -> Floats:
        return np.asarray(4.0 * strip + np.clip(x / self._size, -1.0, 2.0))


def _ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Every number of some ranges, and the range that each is of."""
    counts = np.maximum(stops - starts, 0)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, starts[owner] + np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
