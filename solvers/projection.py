"""Nearest points on a triangulated surface."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from solvers.arrays import Floats, Ints, dot, length
from solvers.surface import Surface

_CANDIDATES = 8
_CHUNK = 20_000  # points at a time, which bounds the memory


@dataclass(frozen=True)
class Projection:
    """For each of n points: its nearest triangle, corner weights (n, 3) and distance."""

    triangles: Ints
    weights: Floats
    distances: Floats


def project(points: Floats, surface: Surface, candidates: int = _CANDIDATES) -> Projection:
    """Project points (n, 3) onto a surface whose neighbouring triangles are of like size."""
    tree = KDTree(surface.centres)
    ranks = list(range(1, min(candidates, len(surface.triangles)) + 1))
    found = []
    for start in range(0, len(points), _CHUNK):
        chunk = points[start : start + _CHUNK]
        near = np.asarray(tree.query(chunk, k=ranks)[1])
        weights, distances = _nearest_in_triangles(chunk[:, None], surface.corners[near])
        best = np.arange(len(chunk)), distances.argmin(axis=1)
        found.append((near[best], weights[best], distances[best]))
    return Projection(*(np.concatenate(column) for column in zip(*found, strict=True)))


def plane_coordinates(points: Floats, corners: Floats) -> Floats:
    """The weights (..., 2) of corners 1 and 2 at the foot of each point on a triangle's plane."""
    origin = corners[..., 0, :]
    first, second = corners[..., 1, :] - origin, corners[..., 2, :] - origin
    g11, g12, g22 = dot(first, first), dot(first, second), dot(second, second)
    along_first, along_second = dot(points - origin, first), dot(points - origin, second)
    scaled = [g22 * along_first - g12 * along_second, g11 * along_second - g12 * along_first]
    return np.stack(scaled, axis=-1) / (g11 * g22 - g12**2)[..., None]


def _nearest_in_triangles(points: Floats, corners: Floats) -> tuple[Floats, Floats]:
    def distance_at(weights: Floats) -> Floats:
        return length(np.einsum("...c,...cx->...x", weights, corners) - points)

    foot = plane_coordinates(points, corners)
    weights = np.concatenate([1.0 - foot.sum(axis=-1, keepdims=True), foot], axis=-1)
    distances = np.where(weights.min(axis=-1) >= 0.0, distance_at(weights), np.inf)
    for start, end in ((0, 1), (1, 2), (2, 0)):
        edge = corners[..., end, :] - corners[..., start, :]
        share = np.clip(dot(points - corners[..., start, :], edge) / dot(edge, edge), 0.0, 1.0)
        on_edge = np.zeros_like(weights)
        on_edge[..., start], on_edge[..., end] = 1.0 - share, share
        to_edge = distance_at(on_edge)
        weights = np.where((to_edge < distances)[..., None], on_edge, weights)
        distances = np.minimum(to_edge, distances)
    return weights, distances
