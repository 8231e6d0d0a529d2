"""A first mesh for a fabric whose edges curve inward between its corners.

It is drawn in the corners' mean plane, in axes of their own, so that turning or shifting them
gives the same mesh. A flat fabric's cables are arcs of circles once that plane is stretched to
make the prestress even.
"""

from collections.abc import Sequence

import numpy as np

from cases.meshes.grid import limit_triangles
from solvers.geometry.arrays import Floats, cross, length, unit
from solvers.geometry.lattice import triangulate
from solvers.geometry.polygon import area_vector, chords, crossing
from solvers.geometry.surface import Surface
from solvers.structure.analyses.newton import NoEquilibrium
from solvers.structure.elements.membrane import yarn_axes
from solvers.structure.form_finding.cables import Edge

Target = tuple[float | None, float | None]  # a cable's force or its sag, as in `Edge`

_DIGITS = 9  # kept of the corners, so that round-off breaks no tie in the mesher
_ALONG = np.linspace(-1.0, 1.0, 257)
_LEAST_SAG, _MOST_SAG = 0.005, 0.3
_FLATTENINGS = 0.8 ** np.arange(20)
_ROOM = 1.1  # arcs that turn this much further must not cross


def scalloped(
    corners: Floats, targets: Sequence[Target], prestress: Floats, warp_angle: float, size: float
) -> tuple[Surface, list[Edge]]:
    """A mesh within corners (k, 3), and its cables from each corner to the next."""
    area = area_vector(corners)
    limit_triangles(round(length(area) / (0.25 * np.sqrt(3.0) * size**2)), size)
    normal, offsets = unit(area), corners - corners[0]
    first = unit(cross(cross(normal, offsets[1]), normal))
    axes, scale = np.array([first, cross(normal, first), normal]), length(offsets).max()
    local = np.round(offsets @ axes.T / scale, _DIGITS)
    mean = float(np.sqrt(prestress[0] * prestress[1]))
    yarns = np.round(axes[:2] @ yarn_axes(normal, warp_angle), _DIGITS)
    stretch = yarns * np.sqrt(mean / prestress[:2])
    even = local[:, :2] @ stretch

    # Where the arcs would cross, flatter ones will do: form-finding is the judge of the shape.
    sags = np.clip(_even_sags(local, even, targets, mean * scale), _LEAST_SAG, _MOST_SAG)
    for flattening in _FLATTENINGS:
        angles = 2.0 * np.arctan(2.0 * flattening * sags)
        if crossing(_arcs(even, _ROOM * angles)[:, :-1:8].reshape(-1, 2)):
            continue
        curves = _arcs(even, angles) @ np.linalg.inv(stretch)
        if mesh := triangulate(list(curves), round(size / scale, _DIGITS)):
            break
    else:
        raise NoEquilibrium("the outline is too pinched or too twisted to mesh")

    plan, triangles, chains = mesh
    ends = [chain[0] for chain in chains]
    others = ~np.isin(np.arange(len(plan)), ends)
    points = np.pad(plan, ((0, 0), (0, 1)))
    points[others, 2] = _mean_value(plan[others], local[:, :2]) @ local[:, 2]
    points = corners[0] + scale * points @ axes
    points[ends] = corners
    surface = Surface(points, triangles if normal[2] > 0.0 else triangles[:, ::-1])
    return surface, [Edge(chain, *target) for chain, target in zip(chains, targets, strict=True)]


def _even_sags(local: Floats, even: Floats, targets: Sequence[Target], tension: float) -> Floats:
    """Each cable's sag in the stretched plane, where the fabric pulls with `tension`."""
    sags = []
    for chord, seen, (force, sag) in zip(chords(local), length(chords(even)), targets, strict=True):
        span = float(length(chord))
        if sag is not None:
            # The stretch keeps areas, and so a sag times its chord.
            sags.append(sag * span * length(chord[:2]) / seen**2)
        elif force is not None:
            half_angle = np.arcsin(min(tension * span / (2.0 * force), 1.0))
            sags.append(0.5 * np.tan(0.5 * half_angle))
    return np.array(sags)


def _arcs(corners: Floats, angles: Floats) -> Floats:
    """Points (k, samples, 2) on arcs that leave their chords to the left, at these angles."""
    angles, sides = angles[:, None], chords(corners) @ np.array([[1.0], [1.0j]])
    turns = angles * _ALONG
    shares = 0.5 + 0.5 * (np.sin(turns) + 1j * (np.cos(turns) - np.cos(angles))) / np.sin(angles)
    runs = shares * sides
    return np.asarray(corners[:, None] + np.stack([runs.real, runs.imag], axis=-1))


def _mean_value(points: Floats, polygon: Floats) -> Floats:
    """Floater's weights (n, k) of a polygon's corners: smooth inside, and linear on its sides."""
    rays = (polygon - points[:, None]) @ np.array([1.0, 1.0j])
    halves = np.tan(0.5 * np.angle(np.roll(rays, -1, axis=1) / rays))
    weights = (halves + np.roll(halves, 1, axis=1)) / np.abs(rays)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
