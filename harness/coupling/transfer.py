"""Mapping pressures from the flow's wall faces to the structure's triangles.

Each side of the roof is mapped on its own, and a face's normal tells which side it is on. A
triangle takes the area-weighted mean of the faces that overlap it:

    Cp of a triangle = sum(overlap Cp of the face) / sum(overlap)

The overlaps are exact areas in the triangle's plane. The mapping is our own, since the paper does
not describe one. It includes `step_smoothing`, which changes neither the force nor the moment.
Nothing is rescaled afterwards, so `force_transfer_error` really measures how well the meshes agree.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array
from scipy.spatial import KDTree

from harness.coupling.step_smoothing import resultant_patterns, step_smoothing
from solvers.flow.openfoam.polymesh import Facets
from solvers.geometry.arrays import Bools, Floats, Ints, dot, length
from solvers.geometry.clipping import areas_in_unit_triangle
from solvers.geometry.projection import plane_axes, project
from solvers.geometry.surface import Surface, resultant, share_of_load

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


@dataclass(frozen=True, eq=False)
class SideTransfer:
    """The linear map from Cp on all f wall faces to Cp on one side of the m triangles.

    It is `matrix - patterns @ amounts`. The second term takes away the force and moment that the
    smoothing would add. Its rank is 6 at most, and it is kept as factors, since it is dense.
    """

    matrix: csr_array  # (m, f)
    patterns: Floats  # (m, r)
    amounts: Floats  # (r, f)

    def __call__(self, cp: Floats) -> Floats:
        """A field (f,) gives (m,), and a history (t, f) gives (t, m)."""
        return np.asarray(self.matrix @ cp.T - self.patterns @ (self.amounts @ cp.T)).T


@dataclass(frozen=True, eq=False)
class Transfer:
    """Gives each triangle the mean Cp of the faces that overlap it, weighted by the overlaps.

    That keeps force and moment as far as the two meshes describe the same surface. Smoothing
    the mesh's steps changes neither. It depends only on the meshes, so one serves a whole history.
    """

    upper: SideTransfer
    lower: SideTransfer

    @classmethod
    def between(cls, faces: Facets, cells: Ints, surface: Surface) -> "Transfer":
        """`cells` numbers the cell behind each face."""
        beneath = project(faces.centres, surface).triangles
        # A wall's normal points out of the air: downward on the upper side.
        is_upper = dot(faces.area_vectors, surface.normals[beneath]) < 0.0
        patterns, areas = resultant_patterns(surface), length(faces.area_vectors)

        def onto(side: Bools) -> SideTransfer:
            means = _overlap_means(faces, side, surface)
            change = means @ step_smoothing(faces.centres[side], areas[side], cells[side])
            pick = eye_array(faces.count, format="csr")[np.flatnonzero(side)]
            amounts = (surface.areas * patterns.T) @ change @ pick
            return SideTransfer((means + change) @ pick, patterns, amounts)

        return cls(onto(is_upper), onto(~is_upper))


def transfer(faces: Facets, cp: Floats, surface: Surface, cells: Ints | None = None) -> Transferred:
    """Map one field (f,), and measure how much of its force and moment is kept.

    With no `cells`, they are told by `cp`, which a face copies from its cell to the last bit.
    """
    cells = np.unique(cp, return_inverse=True)[1] if cells is None else cells
    sides = Transfer.between(faces, cells, surface)
    upper, lower = sides.upper(cp), sides.lower(cp)

    centre = surface.centroid
    force, moment = resultant(faces.centres, cp[:, None] * faces.area_vectors, centre)
    mapped_force, mapped_moment = surface.resultant(upper - lower, centre)
    mean_cf = surface.mean(np.abs(upper - lower))
    error = share_of_load(mapped_force - force, mapped_moment - moment, surface.area, mean_cf)
    return Transferred(upper, lower, faces.baffle_area / surface.area, error)


def _overlap_means(faces: Facets, side: Bools, surface: Surface) -> csr_array:
    """The matrix that takes values on one side's faces to their mean over each triangle."""
    pieces, face = faces.corners[side[faces.face]], faces.face[side[faces.face]]
    piece, triangle, share = map(np.concatenate, zip(*_overlaps(pieces, surface), strict=True))
    count = len(surface.triangles)
    # The flow mesh can fall a little short at the rim, and miss a small triangle altogether.
    if len(bare := np.flatnonzero(np.bincount(triangle, share, count) < 1e-6)):
        piece = np.append(piece, KDTree(pieces.mean(axis=1)).query(surface.centres[bare])[1])
        triangle, share = np.append(triangle, bare), np.append(share, np.ones(len(bare)))
    weights = share / np.bincount(triangle, share, count)[triangle]
    columns = (np.cumsum(side) - 1)[face[piece]]
    return csr_array((weights, (triangle, columns)), shape=(count, int(side.sum())))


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
