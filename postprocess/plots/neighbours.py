"""What the pictures show of a roof's neighbours."""

import numpy as np
from scipy import ndimage

from postprocess.plots.sections import Section
from solvers.geometry.arrays import Bools, Floats, cross, length
from solvers.geometry.outline import outline
from solvers.geometry.surface import Surface
from solvers.geometry.triangles import cut, within

_IN_VIEW = 3.0  # sizes of the roof: more would make a speck of it
_CLEAR = 2  # pixels from a wall, within which a cell may be drawn on its wrong side


def in_view(neighbours: Surface | None, roof: Surface) -> tuple[Floats, Floats]:
    """The triangles (t, 3, 3) and the outline (k, 2, 3) of the neighbours near the roof."""
    if neighbours is None:
        return np.empty((0, 3, 3)), np.empty((0, 2, 3))
    reach = _IN_VIEW * roof.area**0.5
    low, high = roof.points.min(axis=0) - reach, roof.points.max(axis=0) + reach
    edges = outline(neighbours)
    for axis in range(3):
        edges = _shortened(edges, edges[..., axis] - low[axis])
        edges = _shortened(edges, high[axis] - edges[..., axis])
    return within(neighbours.corners, low, high), edges


def wall_cuts(neighbours: Surface | None, section: Section) -> Floats:
    """Where the section's plane cuts the neighbours (k, 2, 2), as distance along it and height."""
    if neighbours is None:
        return np.empty((0, 2, 2))
    corners = neighbours.corners - section.origin * [1.0, 1.0, 0.0]
    ends = cut(corners, corners @ cross(np.array([0.0, 0.0, 1.0]), section.along) - 1e-6)[1]
    return np.stack([ends @ section.along, ends[..., 2]], axis=-1)


def pixels_of(points: Floats, x: Floats, z: Floats) -> tuple[Floats, Floats]:
    """The row and the column of each point (n, 2) in an image (z, x), which may be outside it."""
    return (points[:, 1] - z[0]) / (z[1] - z[0]), (points[:, 0] - x[0]) / (x[1] - x[0])


def wall_mask(cuts: Floats, x: Floats, z: Floats) -> Bools:
    """The pixels (z, x) that the cuts pass through."""
    mask = np.zeros((len(z), len(x)), bool)
    counts = np.ceil(2.0 * length(cuts[:, 1] - cuts[:, 0]) / min(x[1] - x[0], z[1] - z[0])) + 2
    for (start, end), count in zip(cuts, counts, strict=True):
        at = np.rint(pixels_of(np.linspace(start, end, int(count)), x, z)).astype(np.int64)
        rows, columns = at[:, (at.min(axis=0) >= 0) & (at[0] < len(z)) & (at[1] < len(x))]
        mask[rows, columns] = True
    return mask


def solid_mask(walls: Bools, cells: Bools) -> Bools:
    """The pixels that `walls` shut off from every pixel that holds one of the flow's `cells`."""
    spaces = ndimage.label(~walls)[0]
    clear = cells & ~ndimage.binary_dilation(walls, iterations=_CLEAR)
    return np.asarray(~walls & ~np.isin(spaces, spaces[clear]))


def spread(image: Floats, air: Bools) -> None:
    """Fill the NaNs of an image (z, x, c) from their neighbours, through the `air` alone."""
    while True:
        known = ~np.isnan(image[..., 0])
        padded = np.pad(np.where(known[..., None], image, 0.0), ((1, 1), (1, 1), (0, 0)))
        counts = ndimage.convolve(known * 1.0, [[0, 1, 0], [1, 0, 1], [0, 1, 0]], mode="constant")
        rows, columns = np.nonzero(air & ~known & (counts > 0.0))
        if not len(rows):
            return
        total = sum(padded[rows + i, columns + j] for i, j in ((0, 1), (1, 0), (1, 2), (2, 1)))
        image[rows, columns] = total / counts[rows, columns, None]


def _shortened(edges: Floats, heights: Floats) -> Floats:
    """To where `heights` (k, 2), linear along each, are positive."""
    kept = heights.max(axis=1) > 0.0
    edges, heights = edges[kept], heights[kept]
    share = np.minimum(heights, 0.0) / np.where(heights < 0.0, heights - heights[:, ::-1], 1.0)
    return np.asarray(edges + share[..., None] * (edges[:, ::-1] - edges))
