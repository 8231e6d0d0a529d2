"""Meshing a `SiteDomain`, and making sure that the neighbours are in the mesh.

They are plain walls to snappyHexMesh, which keeps the air on whichever sides it can reach. Solids
and sheets, open or closed, therefore need not be told apart.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from solvers.flow.domains.box import LEVELS
from solvers.flow.domains.meshing import (
    CORNER_COSINE,
    box_entry,
    inside,
    run_meshers,
    snappy,
    write_geometry,
    write_surface,
)
from solvers.flow.domains.site.contact import Contact
from solvers.flow.domains.site.domain import SiteDomain
from solvers.flow.errors import UnfitShape
from solvers.flow.openfoam.files import Entries, vector, write_list_file
from solvers.flow.openfoam.polymesh import PolyMesh
from solvers.flow.openfoam.runner import Runner
from solvers.geometry.arrays import Floats, Ints, dot, sum_by, unit
from solvers.geometry.connectivity import joined
from solvers.geometry.outline import sharp_edges
from solvers.geometry.surface import Surface
from solvers.geometry.triangles import compacted

PATCHES = "building"  # the start of their names
_JOINT = 0.75  # of the roof's cell, to each side of it
_SAMPLES = 200  # points on each part
_MOST_LOST = 0.05  # of a part's area


def make_site_mesh(runner: Runner, case: Path, domain: SiteDomain) -> Path:
    """Mesh the domain round its roof and the neighbours. Returns snappyHexMesh's log."""
    folder, walls = case / "constant/triSurface", domain.walls
    contact = Contact(domain.roof, walls)
    domain = replace(domain, roof=contact.sealed())
    write_geometry(folder, domain.roof)
    levels = domain.levels[domain.neighbours.part]
    for level in np.unique(levels):
        own = compacted(walls.points, walls.triangles[levels == level])
        write_surface(folder, f"{PATCHES}_{level}", own)
    entries, joint = _snappy(domain), contact.rim_within(domain.cell)
    # Where the roof meets a wall, the wall can take a row of its faces. Smaller cells lose less.
    finer = {"levels": [f"({_JOINT * domain.cell} {LEVELS + 1})"]}
    entries["castellatedMeshControls"]["features"] += [
        *_feature(folder, "neighbours", *_with_stubs(walls), {"level": 0}),
        *_feature(folder, "joint", domain.roof.points, joint, finer),
    ]
    return run_meshers(runner, case, domain, entries)


def wall_points(mesh: PolyMesh) -> Floats:
    """The mesh's points on the neighbours."""
    return mesh.points[np.unique(mesh.edges(mesh.faces_of(PATCHES))[0])]


def verify(mesh: PolyMesh, domain: SiteDomain) -> None:
    """Raise `UnfitShape` if the mesh has lost a neighbour, or holds air that is shut in."""
    lost = lost_shares(mesh, domain)
    if lost.max() > _MOST_LOST:
        where = domain.place_of(domain.boxes[lost.argmax()].mean(axis=0))
        raise UnfitShape(
            f"the flow mesh lacks {lost.max():.0%} of the neighbour at {where}: "
            "raise flow.resolution, or draw it more simply"
        )
    spaces = joined(mesh.cells, mesh.owner[: len(mesh.neighbour)], mesh.neighbour)
    shut = spaces != spaces[mesh.owner[mesh.patches["inlet"][0]]]
    if shut.any():
        raise UnfitShape(
            f"the roof and its neighbours shut in the air at "
            f"{domain.place_of(mesh.cell_middles[shut][0])}, so the wind sets no pressure there: "
            "leave an opening of two flow cells or more, or raise flow.resolution"
        )


def lost_shares(mesh: PolyMesh, domain: SiteDomain) -> Floats:
    """The share of each resolved part that lies in the mesh's air, with no wall within a cell."""
    part, points = _samples(domain)
    faces = mesh.faces_of(PATCHES)
    to_wall = KDTree(mesh.facets(faces).centres).query(points)[0] if len(faces) else np.inf
    # What is inside a solid is nearer to a wall than to any cell.
    to_air = KDTree(mesh.cell_middles).query(points)[0]
    cells = domain.spacings.max(axis=1) / 2.0**domain.levels
    is_lost = (to_wall > cells[part]) & (to_air < to_wall)
    return np.asarray(np.bincount(part, is_lost, len(cells)) / _SAMPLES)


def _samples(domain: SiteDomain) -> tuple[Ints, Floats]:
    """Points spread evenly over each resolved part, and their parts."""
    neighbours, walls = domain.neighbours, domain.walls
    part = np.repeat(np.flatnonzero(domain.resolved), _SAMPLES)
    order = np.argsort(neighbours.part, kind="stable")
    passed = np.cumsum((walls.areas / neighbours.areas[neighbours.part])[order])
    faces = order[
        np.searchsorted(passed, part + (np.arange(len(part)) % _SAMPLES + 0.5) / _SAMPLES)
    ]
    weights = np.random.default_rng(0).dirichlet(np.ones(3), len(part))
    return part, np.einsum("nc,ncx->nx", weights, walls.corners[faces])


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


def _snappy(domain: SiteDomain) -> Entries:
    entries = snappy(domain)
    geometry, controls = entries["geometry"], entries["castellatedMeshControls"]
    for level in np.unique(domain.levels).tolist():
        name = f"{PATCHES}_{level}"
        geometry[name] = {"type": "triSurfaceMesh", "file": f'"{name}.obj"'}
        surface = {"level": vector([level, level]), "patchInfo": {"type": "wall"}}
        controls["refinementSurfaces"][name] = surface
    for number, (box, level) in enumerate(domain.wakes):
        geometry[f"wake{number}"] = box_entry(box)
        controls["refinementRegions"][f"wake{number}"] = inside(level)
    # Or a wall thinner than a cell may lose its outermost faces, if its sides are wound alike.
    controls["planarAngle"] = 0
    entries["meshQualityControls"]["minVol"] = 1e-3 * domain.cell**3  # as for a roof's tips
    return entries
