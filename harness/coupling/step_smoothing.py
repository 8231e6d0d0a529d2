"""Smoothing away the stripes that a stepped flow mesh leaves in the pressure on a slope.

snappyHexMesh cuts a slope out of cubes as a staircase, and then snaps it flat. At each step one
cell has two faces on the roof, the tread and the riser, and its pressure is a little off. That
would show as stripes in Cf. So the faces within `_REACH` of a step share their load:

    change in Cp_i = the sum over faces j of w_ij (Cp_j - Cp_i), with area_i w_ij = area_j w_ji

What one face gains, the other loses. `transfer` removes any force or moment that is left over. The
method is our own.
"""

import numpy as np
from scipy.linalg import orth
from scipy.sparse import csr_array, diags_array
from scipy.spatial import KDTree

from solvers.geometry.arrays import Floats, Ints, cross
from solvers.geometry.surface import Surface

_REACH = 2.5  # cells: it damps the shortest stripes, and the ridge at a lone step
_FULL_SHARE = 0.15  # of the area within reach: this much in step cells gets the full smoothing
_RIM_CONTRAST = 0.15  # faces that differ this much in the roof round them exchange no load
_NEAR_A_CORNER = 0.6, 0.7  # roof round a face: the smoothing fades in between these two


def step_smoothing(centres: Floats, areas: Floats, cells: Ints) -> csr_array:
    """The matrix (f, f) that gives the change in Cp of one side's faces, which lie on `cells`.

    Faces near a step exchange load with their neighbours, and all others are left alone. Near the
    rim they exchange it only along the rim, and near a corner not at all: those peaks are real.
    """
    count, reach = len(areas), _REACH * np.sqrt(np.quantile(areas, 0.9))
    tree = KDTree(centres)
    pairs = tree.sparse_distance_matrix(tree, reach, output_type="ndarray")
    own, other, nearness = pairs["i"], pairs["j"], _bell(pairs["v"] / reach)
    weights = nearness * areas[other]
    around = np.bincount(own, weights, count)
    is_step = np.bincount(cells)[cells] > 1
    share = np.bincount(own, weights * is_step[other], count) / around
    stepped = np.minimum(share / _FULL_SHARE, 1.0)

    # The share of a whole disc that is roof: 1 inside, about 1/2 on the rim and 1/4 at a corner.
    inside = around / (np.pi * reach**2 / 3.0)
    stepped *= np.interp(inside, _NEAR_A_CORNER, (0.0, 1.0))
    weights *= _bell((inside[own] - inside[other]) / _RIM_CONTRAST)
    totals = np.bincount(own, weights, count)
    # Alike both ways, so that what one face gains the other loses.
    weights *= np.minimum(stepped[own] / totals[own], stepped[other] / totals[other])
    gains = csr_array((weights, (own, other)), shape=(count, count))
    return csr_array(gains - diags_array(gains.sum(axis=1)))


def resultant_patterns(surface: Surface) -> Floats:
    """Pressures (m, r) that are orthonormal over the area, and carry all force and moment.

    A pressure that holds none of them has no resultant. r is 6, or 3 on a plane.
    """
    arms = (surface.centres - surface.centroid) / surface.extent
    roots = np.sqrt(surface.areas)[:, None]
    modes = roots * np.hstack([surface.normals, cross(arms, surface.normals)])
    return np.asarray(orth(modes, rcond=1e-12) / roots)


def _bell(x: Floats) -> Floats:
    return np.asarray(np.maximum(1.0 - x**2, 0.0) ** 2)
