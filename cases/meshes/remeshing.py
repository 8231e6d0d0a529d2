"""A new mesh of even triangles on a sheet, which keeps its corners, supports and cables.

No roof overhangs, so each part can be meshed in plan:

1. The edges and the cables are divided. A bend sharper than `_SHARP` stays a corner, and a ring
   gets at least `_PER_TURN` segments. On a given shape, folds sharper than `_FOLD` are kept too.
2. A triangular lattice fills the space between them, and Delaunay's method joins all the points. A
   segment that is not yet a side of a triangle is halved, and this step is repeated.
3. `cases.meshes.refinement` makes the mesh even on the surface itself. It splits long sides, flips
   sides to improve the angles, and smooths the nodes.

The new nodes lie on the faces of the old mesh. `cases.model.mesh_roof.preparation` decides whether
a file needs a new mesh.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.spatial import Delaunay

from cases.meshes.cloth import Cloth, Run
from cases.meshes.drawing import at, flaw
from cases.meshes.grid import limit_triangles
from cases.meshes.mending import parts_of
from cases.meshes.refinement import evened
from cases.meshes.welding import heights, measured_from
from solvers.geometry.arrays import Floats, Ints, dot, length
from solvers.geometry.edges import (
    alike,
    among,
    chains,
    distances_along,
    joined,
    segments,
    sides,
    turns,
    twins,
)
from solvers.geometry.lattice import LEAST_SEGMENTS, clear_of, halved, points_at
from solvers.geometry.locating import PLAN, dropped
from solvers.geometry.surface import Surface
from solvers.geometry.triangles import compacted

_SHARP, _FOLD, _STRAIGHT = np.radians([25.0, 15.0, 1.0])
_PER_TURN = 24  # segments on a circle, however small
_NEAREST = 1.0 / 16.0  # of two corners that are both kept, in element sizes
_MAX_ROUNDS = 12


@dataclass(eq=False)
class _Piece:
    """A stretch of a run between two nodes that are kept, and the shares of it that get nodes."""

    old: Ints
    line: Floats
    stations: Floats


def remeshed(cloth: Cloth, size: float, keep_creases: bool = False) -> Cloth:
    if keep_creases:
        new = remeshed(replace(cloth, runs=[*cloth.runs, *_creases(cloth, size)]), size)
        return replace(new, runs=new.runs[: len(cloth.runs)])
    limit_triangles(round(cloth.surface.area / (0.25 * math.sqrt(3.0) * size**2)), size)
    origin, part = cloth.surface.points.min(axis=0), parts_of(cloth.surface)
    old, triangles = measured_from(origin, cloth.surface.points), cloth.surface.triangles
    junctions = cloth.junctions
    pieces = {run: _pieces(run, old, junctions, size) for run in cloth.runs}
    points, faces, nodes = np.empty((0, 3)), [], {}
    kept = np.full(len(old), -1)
    for number in range(part.max() + 1):
        runs = [run for run in cloth.runs if part[run.nodes[0]] == number]
        sheet = compacted(old, triangles[part[triangles[:, 0]] == number])
        own = [piece for run in runs for piece in pieces[run]]
        if (
            made := _meshed(sheet, own, [run.is_edge for run in runs for _ in pieces[run]], size)
        ) is None:
            raise flaw(
                f"the part at {at(origin + sheet.centroid)} cannot be remeshed: it overlaps "
                "itself in plan, or is too pinched. Mesh it evenly yourself, with remesh = false"
            )
        for piece, chain in zip(own, made[1], strict=True):
            nodes[piece] = len(points) + chain
            kept[piece.old[[0, -1]]] = nodes[piece][[0, -1]]
        faces.append(len(points) + made[0].triangles)
        points = np.vstack([points, made[0].points + origin])
    points[kept[kept >= 0]] = cloth.surface.points[kept >= 0]
    runs = [
        replace(run, nodes=np.hstack([kept[run.nodes[0]], *(nodes[p][1:] for p in pieces[run])]))
        for run in cloth.runs
    ]
    return Cloth(Surface(points, np.vstack(faces)), runs, kept[cloth.supports])


def _creases(cloth: Cloth, size: float) -> list[Run]:
    """The folds between faces, where no cable lies. A sliver's slope is no guide."""
    sheet, taken = cloth.surface, np.vstack([segments(run.nodes) for run in cloth.runs])
    first, second = twins(sheet.triangles)
    edges, faces = sides(sheet.triangles)[first], np.array([first, second]) // 3
    is_fold = dot(*sheet.normals[faces]) < np.cos(_FOLD)
    is_sure = (heights(sheet)[faces] > _NEAREST * size).all(axis=0)
    folds = chains(edges[is_fold & is_sure & ~among(edges, taken)], set(taken.ravel().tolist()))
    return [Run("crease", "crease", nodes) for nodes in folds]


def _pieces(run: Run, points: Floats, junctions: Ints, size: float) -> list[_Piece]:
    # Form-finding lifts a cable anyway, and the facets under it are no corners of its own.
    line = points[run.nodes] * (PLAN if run.is_cable else 1.0)
    bends = np.r_[0.0, turns(line), 0.0]
    cuts = np.union1d(np.flatnonzero(np.isin(run.nodes, junctions)), _corners(line, bends, size))
    spacing = min(size, _length(line) / LEAST_SEGMENTS) if run.is_cable else size
    found = []
    for first, last in pairwise(cuts.tolist()):
        nodes = run.nodes[first : last + 1]
        straight = _length(points[nodes]) / spacing
        curved = _PER_TURN * bends[first + 1 : last].sum() / (2.0 * math.pi)
        count = max(straight, min(curved, max(4.0 * straight, _PER_TURN)))
        count = 2 * math.ceil(count / 2.0 - 1e-4) if run.is_cable else math.ceil(count - 1e-4)
        found.append(_Piece(nodes, points[nodes], np.linspace(0.0, 1.0, max(count, 1) + 1)))
    return found


def _corners(line: Floats, bends: Floats, size: float) -> Ints:
    """The sharp bends, and the slight ones between sides that are long enough for an element."""
    bent = np.r_[0, np.flatnonzero(bends > _STRAIGHT), len(line) - 1]
    gaps = np.diff(distances_along(line)[bent])
    is_corner = (bends[bent[1:-1]] > _SHARP) | (np.minimum(gaps[:-1], gaps[1:]) > 2.0 * size)
    corners = [0]
    for place in bent[1:-1][is_corner].tolist():
        if length(line[[corners[-1], -1]] - line[place]).min() > _NEAREST * size:
            corners.append(place)
    return np.array(corners)


def _length(line: Floats) -> float:
    return float(length(np.diff(line, axis=0)).sum())


def _meshed(
    sheet: Surface, pieces: list[_Piece], is_rim: list[bool], size: float
) -> tuple[Surface, list[Ints]] | None:
    """One part's mesh and each piece's nodes in it; None if the pieces cannot be made its edges."""
    lattice = _lattice(sheet, size)
    for _ in range(_MAX_ROUNDS):
        fence, paths = _fence(pieces)
        lines = np.vstack([segments(chain) for chain in paths])
        points = np.vstack([fence, clear_of(lattice, fence, lines, size)])
        triangles = _delaunay(points, sheet)
        if (found := among(lines, sides(triangles))).all():
            rim = np.vstack(
                [segments(chain) for chain, on in zip(paths, is_rim, strict=True) if on]
            )
            if (inside := _within(triangles, rim)) is None:
                return None
            return evened(compacted(points, inside), lines, sheet, size), paths
        # A segment that is short enough is always a Delaunay edge.
        gaps = np.split(~found, np.cumsum([len(chain) - 1 for chain in paths])[:-1])
        for piece, gap in zip(pieces, gaps, strict=True):
            piece.stations = halved(piece.stations, gap)
    return None


def _fence(pieces: list[_Piece]) -> tuple[Floats, list[Ints]]:
    """The points on all the pieces, and each one's numbers among them."""
    ends = {int(piece.old[end]): piece.line[end] for piece in pieces for end in (0, -1)}
    numbers = {node: number for number, node in enumerate(ends)}
    points, paths, count = [np.array(list(ends.values()))], [], len(ends)
    for piece in pieces:
        points.append(inner := points_at(piece.line, piece.stations[1:-1]))
        first, last = (numbers[node] for node in piece.old[[0, -1]].tolist())
        paths.append(np.r_[first, count + np.arange(len(inner)), last])
        count += len(inner)
    return np.vstack(points), paths


def _lattice(sheet: Surface, size: float) -> Floats:
    """Points on the sheet, at the corners of triangles that are equilateral in plan."""
    low, high = sheet.points.min(axis=0), sheet.points.max(axis=0)
    pitch = size * np.array([1.0, math.sqrt(0.75)])
    columns, rows = ((high - low)[:2] / pitch / 2.0).astype(int) + 1
    limit_triangles(columns * rows // 4, size)  # a thin strip on the diagonal of a vast box
    i, j = np.mgrid[-columns : columns + 1, -rows : rows + 1].reshape(2, -1)
    offsets = np.column_stack([pitch[0] * (i + 0.5 * (j % 2)), pitch[1] * j, 0.0 * j])
    points, holder = dropped(0.5 * (low + high) + offsets, sheet)
    return points[holder >= 0]


def _delaunay(points: Floats, sheet: Surface) -> Ints:
    """Anticlockwise triangles. Four far points keep a straight rim from the hull's slivers."""
    middle, reach = sheet.centroid[:2], 4.0 * sheet.extent
    frame = reach * np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
    triangles = Delaunay(np.vstack([points[:, :2] - middle, frame])).simplices.astype(np.int64)
    return np.asarray(triangles[triangles.max(axis=1) < len(points)])


def _within(triangles: Ints, rim: Ints) -> Ints | None:
    """The triangles to the left of the rim; None if some are to its right as well."""
    edges, (first, second) = sides(triangles), twins(triangles)
    on_rim = among(edges, rim)
    region = joined(len(triangles), first[~on_rim[first]] // 3, second[~on_rim[first]] // 3)
    forward = alike(edges, rim)
    left, right = (np.repeat(region, 3)[on_rim & way] for way in (forward, ~forward))
    return None if np.isin(left, right).any() else triangles[np.isin(region, left)]
