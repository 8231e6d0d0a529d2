"""Mapping pressures from the flow's wall faces to the structure's triangles."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from solvers.arrays import Bools, Floats, Ints, dot, length
from solvers.clipping import areas_in_unit_triangle
from solvers.flow.polymesh import Facets
from solvers.projection import plane_axes, project
from solvers.surface import Surface, resultant, share_of_load

_CHUNK = 2_000  # pieces of face at a time, which bounds the memory


@dataclass(frozen=True)
class Transferred:
    """Cp on each side of every triangle (m,), and how well the two meshes agree.

    `error` is the larger mismatch, of force or of moment, as a share of the whole load.
    """

    upper: Floats
    lower: Floats
    area_ratio: float
    error: float


def transfer(faces: Facets, cp: Floats, surface: Surface) -> Transferred:
    """Give each triangle the mean Cp of the faces that overlap it, weighted by the overlaps.

    That keeps force and moment as far as the two meshes describe the same surface. Nothing is
    corrected afterwards, so `error` is a real measure of their agreement.
    """
    beneath = project(faces.centres, surface).triangles
    # A wall's normal points out of the air: downward on the upper side.
    is_upper = dot(faces.area_vectors, surface.normals[beneath]) < 0.0
    upper, lower = (_map_side(faces, cp, side, surface) for side in (is_upper, ~is_upper))

    centre = surface.centroid
    force, moment = resultant(faces.centres, cp[:, None] * faces.area_vectors, centre)
    mapped_force, mapped_moment = surface.resultant(upper - lower, centre)
    mean_cf = surface.mean(np.abs(upper - lower))
    error = share_of_load(mapped_force - force, mapped_moment - moment, surface.area, mean_cf)
    return Transferred(upper, lower, faces.baffle_area / surface.area, error)


def _map_side(faces: Facets, cp: Floats, side: Bools, surface: Surface) -> Floats:
    pieces, values = faces.corners[side[faces.face]], cp[faces.face][side[faces.face]]
    count = len(surface.triangles)
    covered, totals = np.zeros(count), np.zeros(count)
    for piece, triangle, share in _overlaps(pieces, surface):
        covered += np.bincount(triangle, share, count)
        totals += np.bincount(triangle, share * values[piece], count)
    # The flow mesh can fall a little short at the rim, and miss a small triangle altogether.
    bare = covered < 1e-6
    mapped = totals / np.where(bare, 1.0, covered)
    if bare.any():
        mapped[bare] = values[KDTree(pieces.mean(axis=1)).query(surface.centres[bare])[1]]
    return mapped


def _overlaps(pieces: Floats, surface: Surface) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Pairs of piece and triangle, and the share of the triangle that the piece covers."""
    tree, axes = KDTree(surface.centres), plane_axes(surface)[:2]
    middles, reach = pieces.mean(axis=1), _radii(pieces) + _radii(surface.corners).max()
    corners, origins = pieces.T.copy(), surface.corners[:, 0].T.copy()
    for start in range(0, len(pieces), _CHUNK):
        chunk = slice(start, start + _CHUNK)
        pairs = KDTree(middles[chunk]).sparse_distance_matrix(
            tree, reach[chunk].max(), output_type="ndarray"
        )
        near = pairs["v"] <= reach[chunk][pairs["i"]]
        piece, triangle = start + pairs["i"][near], pairs["j"][near]
        # In its own plane coordinates, every triangle is u >= 0, v >= 0, u + v <= 1.
        offsets = corners.take(piece, axis=-1) - origins.take(triangle, axis=-1)[:, None]
        u, v = np.einsum("rxn,xcn->rcn", axes.take(triangle, axis=-1), offsets)
        meets = (u.max(axis=0) > 0.0) & (v.max(axis=0) > 0.0) & ((u + v).min(axis=0) < 1.0)
        share = 2.0 * areas_in_unit_triangle(u.compress(meets, axis=1), v.compress(meets, axis=1))
        yield piece[meets], triangle[meets], share


def _radii(corners: Floats) -> Floats:
    return np.asarray(length(corners - corners.mean(axis=1, keepdims=True)).max(axis=1))
