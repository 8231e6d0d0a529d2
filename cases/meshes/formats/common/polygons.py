"""Polygons of five corners or more, cut into triangles that keep their winding and every corner."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cases.meshes.formats.common.faults import Fault
from solvers.geometry.arrays import Floats, Ints, cross, dot, length

_TINY = 1e-12


def cut_polygons(points: Floats, polygons: Ints, lines: Ints) -> Ints:
    """Triangles for polygons (m, k), which the file gives on `lines` (m,)."""
    size = polygons.shape[1]
    flat = _flattened(points[polygons])
    sides = np.roll(flat, -1, axis=1) - flat
    turns = np.angle(sides * np.roll(sides, 1, axis=1).conj())
    # A fan would make slivers at corners that are nearly straight.
    convex = (turns > 0.02).all(axis=1) & (turns.sum(axis=1) < 3 * np.pi)
    triangles = polygons[:, _fan(list(range(size)))]
    for index in np.flatnonzero(~convex):
        ears = _ears(flat[index].tolist(), int(lines[index]))
        triangles[index] = polygons[index][np.array(ears)]
    return triangles.reshape(-1, 3)


def _flattened(corners: Floats) -> NDArray[np.complex128]:
    """Corners (m, k, 3) as complex numbers in each polygon's plane, anticlockwise, of size 1."""
    spokes = corners - corners[:, :1]
    reach = length(spokes)
    spokes = spokes / np.maximum(reach.max(axis=1), 1e-100)[:, None, None]
    along = spokes[np.arange(len(spokes)), reach.argmax(axis=1)]
    normal = cross(spokes, np.roll(spokes, -1, axis=1)).sum(axis=1)
    across = cross(normal, along)
    # Lobes that cancel have no normal, but must not pass for a polygon without area.
    widths = cross(along[:, None], spokes)
    widest = widths[np.arange(len(spokes)), length(widths).argmax(axis=1)]
    across = np.where(length(across)[:, None] > _TINY, across, cross(widest, along))
    across = across / np.maximum(length(across), _TINY)[:, None]
    return np.asarray(dot(spokes, along[:, None]) + 1j * dot(spokes, across[:, None]))


def _fan(ring: list[int]) -> list[tuple[int, int, int]]:
    return [(ring[0], ring[at], ring[at + 1]) for at in range(1, len(ring) - 1)]


def _ears(flat: list[complex], line: int) -> list[tuple[int, int, int]]:
    """Clip the best-shaped ear until none is left."""
    ring = list(range(len(flat)))
    scores = [_score(flat, at) for at in ring]
    ears: list[tuple[int, int, int]] = []
    while len(ring) > 2:
        if max(scores) <= _TINY:
            scores = [_score(flat, at) for at in range(len(ring))]
        if max(scores) <= _TINY:
            if any(abs(_area(flat[0], b, c)) > 1e-7 for b, c in pairwise(flat)):
                cause = "a polygon crosses itself, or is far from flat"
                raise Fault(f"{cause}. Export the mesh as triangles", line)
            return ears + _fan(ring)
        at = scores.index(max(scores))
        ears.append((ring[at - 1], ring[at], ring[(at + 1) % len(ring)]))
        del ring[at], flat[at], scores[at]
        for neighbour in (at - 1, at % len(ring)):
            scores[neighbour] = _score(flat, neighbour)
    return ears


def _score(flat: list[complex], at: int) -> float:
    """Positive for an ear: the less of its plumpness and its clearance from other corners."""
    a, b, c = flat[at - 1], flat[at], flat[(at + 1) % len(flat)]
    if len({a, b, c}) < 3:
        return 1.0
    size = abs(b - a) ** 2 + abs(c - b) ** 2 + abs(a - c) ** 2 + _TINY**2
    score = _area(a, b, c) / size
    for other in flat:
        if score <= 0:
            break
        # A corner comes twice where a slit joins a hole to the outline.
        if (clear := _area(a, c, other) / size) < score and other not in (a, b, c):
            outside = max(_area(b, a, other), _area(c, b, other)) / size
            score = score if outside > _TINY else clear
    return score


def _area(a: complex, b: complex, c: complex) -> float:
    """Twice the signed area."""
    return ((b - a).conjugate() * (c - a)).imag
