"""Meshing round a roof and its neighbours.

They are plain walls to snappyHexMesh, which keeps the air on whichever sides it can reach. Solids
and sheets, open or closed, therefore need not be told apart.
"""

from pathlib import Path

import numpy as np

from solvers.flow.domains.meshing import (
    CORNER_COSINE,
    LEVELS,
    Block,
    box_entry,
    inside,
    run_meshers,
    snappy,
    write_geometry,
    write_surface,
)
from solvers.flow.domains.site.contact import Contact
from solvers.flow.openfoam.files import Entries, vector, write_list_file
from solvers.flow.openfoam.polymesh import PolyMesh
from solvers.flow.openfoam.runner import Runner
from solvers.geometry.arrays import Floats, Ints, dot, sum_by, unit
from solvers.geometry.edges import sharp_edges
from solvers.geometry.surface import Surface
from solvers.geometry.triangles import compacted

PATCHES = "building"  # the start of their names
_JOINT = 0.75  # of the roof's cell, to each side of it


def mesh_with_walls(
    runner: Runner,
    case: Path,
    block: Block,
    contact: Contact,
    levels: Ints,
    wakes: list[tuple[Floats, int]],
) -> Path:
    """`levels` halve the cells on each triangle of the walls. A wake is a box and its level."""
    folder, walls = case / "constant/triSurface", contact.neighbours
    write_geometry(folder, block.roof)
    entries = snappy(block)
    geometry, controls = entries["geometry"], entries["castellatedMeshControls"]
    for level in np.unique(levels).tolist():
        name = f"{PATCHES}_{level}"
        write_surface(folder, name, compacted(walls.points, walls.triangles[levels == level]))
        geometry[name] = {"type": "triSurfaceMesh", "file": f'"{name}.obj"'}
        surface = {"level": vector([level, level]), "patchInfo": {"type": "wall"}}
        controls["refinementSurfaces"][name] = surface
    for number, (box, level) in enumerate(wakes):
        geometry[f"wake{number}"] = box_entry(box)
        controls["refinementRegions"][f"wake{number}"] = inside(level)
    # Where the roof meets a wall, the wall can take a row of its faces. Smaller cells lose less.
    finer = {"levels": [f"({_JOINT * block.cell} {LEVELS + 1})"]}
    controls["features"] += [
        *_feature(folder, "neighbours", *_with_stubs(walls), {"level": 0}),
        *_feature(folder, "joint", block.roof.points, contact.rim_within(block.cell), finer),
    ]
    # Or a wall thinner than a cell may lose its outermost faces, if its sides are wound alike.
    controls["planarAngle"] = 0
    entries["meshQualityControls"]["minVol"] = 1e-3 * block.cell**3  # as for a roof's tips
    return run_meshers(runner, case, block, entries)


def wall_points(mesh: PolyMesh) -> Floats:
    """The mesh's points on the neighbours."""
    return mesh.points[np.unique(mesh.edges(mesh.faces_of(PATCHES))[0])]


def _feature(folder: Path, name: str, points: Floats, edges: Ints, cells: Entries) -> list[Entries]:
    """Write these feature edges and return their entry, if there are any."""
    if not len(edges):
        return []
    used, numbers = np.unique(edges, return_inverse=True)
    file = folder / f"{name}.eMesh"
    write_list_file(file, "featureEdgeMesh", points[used], numbers.reshape(-1, 2))
    return [{"file": f'"{file.name}"', **cells}]


def _with_stubs(walls: Surface) -> tuple[Floats, Ints]:
    """The sharp edges, with a stub wherever just two make a corner, as on a roof's rim."""
    points, edges = walls.points, sharp_edges(walls)
    along = unit(points[edges[:, 1]] - points[edges[:, 0]])
    inward = sum_by(edges.T.ravel(), np.vstack([along, -along]), len(points))
    is_bent = 1.0 - dot(inward, inward) / 2.0 < CORNER_COSINE
    corners = np.flatnonzero(is_bent & (np.bincount(edges.ravel(), minlength=len(points)) == 2))
    stubs = np.column_stack([corners, len(points) + np.arange(len(corners))])
    return np.vstack([points, points[corners] + 1e-3 * inward[corners]]), np.vstack([edges, stubs])
