"""Evening out a mesh on a sheet, by splitting long edges, flipping edges and moving nodes."""

import numpy as np
from scipy.spatial import KDTree

from solvers.geometry.arrays import Bools, Floats, Ints, dot, length, sum_by
from solvers.geometry.edges import among, sides, split, twins
from solvers.geometry.locating import dropped
from solvers.geometry.surface import Surface

_TOO_LONG = 1.45  # times the size wanted there
_GROWTH = 0.25  # of that size, with the distance from a short segment of a run
_SMALLEST = 1.0 / 16.0  # of the element size
_LEAST_UPWARD = 0.005  # a normal's z
_MAX_SPLITS, _LAST_MOVES, _MAX_FLIPS = 12, 4, 30


def evened(mesh: Surface, lines: Ints, sheet: Surface, size: float) -> Surface:
    """The `lines` (k, 2) and their nodes stay as they are, and every node stays on the sheet."""
    ends = mesh.points[lines]
    tree, spans = KDTree(ends.mean(axis=1)), length(ends[:, 1] - ends[:, 0])
    ranks = list(range(1, min(8, len(lines)) + 1))

    def sizes(points: Floats) -> Floats:
        gaps, near = tree.query(points, k=ranks)
        return np.asarray(
            np.clip((spans[near] + _GROWTH * gaps).min(axis=1), _SMALLEST * size, size)
        )

    for step in range(_MAX_SPLITS + _LAST_MOVES):
        mesh = _flipped(mesh, lines)
        mesh = _moved(mesh, lines, sheet, sizes(mesh.centres))
        if step < _MAX_SPLITS:
            edges = sides(mesh.triangles)[twins(mesh.triangles)[0]]
            middles = mesh.points[edges].mean(axis=1)
            is_long = 2.0 * length(middles - mesh.points[edges[:, 0]]) > _TOO_LONG * sizes(middles)
            is_long &= ~among(edges, lines)
            mesh = _split(mesh, edges[is_long], middles[is_long], sheet)
    return _flipped(mesh, lines)


def corner_angles(surface: Surface) -> Floats:
    """In radians (m, 3)."""
    onward, back = (np.roll(surface.corners, n, axis=1) - surface.corners for n in (-1, 1))
    return np.arctan2(2.0 * surface.areas[:, None], dot(onward, back))


def _split(mesh: Surface, edges: Ints, middles: Floats, sheet: Surface) -> Surface:
    places, holder = dropped(middles, sheet)
    nodes = len(mesh.points) + np.arange((holder >= 0).sum())
    triangles = split(mesh.triangles, edges[holder >= 0], nodes)
    return Surface(np.vstack([mesh.points, places[holder >= 0]]), triangles)


def _flipped(mesh: Surface, lines: Ints) -> Surface:
    """Delaunay's rule on the surface: the two angles that face an edge add up to at most pi."""
    for _ in range(_MAX_FLIPS):
        pairs = np.column_stack(twins(mesh.triangles))
        facing = np.roll(corner_angles(mesh), 1, axis=1).ravel()
        excess = facing[pairs].sum(axis=1) - np.pi
        pairs = pairs[np.argsort(-excess)[: (excess > 1e-3).sum()]]
        edges = sides(mesh.triangles)[pairs[:, 0]]
        (a, b), (c, d) = edges.T, np.roll(mesh.triangles, 1, axis=1).ravel()[pairs].T
        new = np.stack([np.column_stack([a, d, c]), np.column_stack([b, c, d])], axis=1)
        may = ~among(edges, lines) & _face_up(mesh.points, new.reshape(-1, 3)).reshape(-1, 2).all(
            axis=1
        )
        if not may.any():
            break
        # A triangle takes part in one flip at a time: the most needed.
        owners, rank = pairs[may] // 3, np.arange(may.sum())[:, None]
        best = np.full(len(mesh.triangles), len(owners))
        np.minimum.at(best, owners, rank)
        chosen, triangles = (best[owners] == rank).all(axis=1), mesh.triangles.copy()
        triangles[owners[chosen]] = new[may][chosen]
        mesh = Surface(mesh.points, triangles)
    return mesh


def _moved(mesh: Surface, lines: Ints, sheet: Surface, sizes: Floats) -> Surface:
    """Each node goes to the middle of its triangles, where those that are too large weigh more."""
    weights = (mesh.areas / sizes**2)[:, None]
    weighted = np.repeat(np.hstack([weights * mesh.centres, weights]), 3, axis=0)
    sums = sum_by(mesh.triangles.ravel(), weighted, len(mesh.points))
    shift = sums[:, :3] / sums[:, 3:] - mesh.points
    shift -= dot(shift, mesh.node_normals)[:, None] * mesh.node_normals
    places, holder = dropped(mesh.points + shift, sheet)
    stays = holder < 0
    stays[lines] = True
    while True:
        points = np.where(stays[:, None], mesh.points, places)
        spoilt = mesh.triangles[~_face_up(points, mesh.triangles)]
        if stays[spoilt].all():
            return Surface(points, mesh.triangles)
        stays[spoilt] = True


def _face_up(points: Floats, triangles: Ints) -> Bools:
    vectors = Surface(points, triangles).area_vectors
    return np.asarray(vectors[:, 2] > _LEAST_UPWARD * length(vectors))
