"""Meshing a `AttachedDomain`. snappyHexMesh only refines its lattice, and hollows it out."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from solvers.flow.domains.attached.domain import AttachedDomain
from solvers.flow.domains.box import LEVELS
from solvers.flow.domains.meshing import box_entry, inside, run_meshers, snappy, write_geometry
from solvers.flow.openfoam.files import Entries, read_points, write_dictionary, write_points
from solvers.flow.openfoam.runner import Runner
from solvers.geometry.surface import Surface

_SIDES = {
    "master": {"name": "roof", "type": "wall"},
    "slave": {"name": "roof_slave", "type": "wall"},
}
_BAFFLES = {
    "internalFacesOnly": True,
    "baffles": {"roof": {"type": "faceZone", "zoneName": "roof", "patches": _SIDES}},
}


def make_fitted_mesh(runner: Runner, case: Path, domain: AttachedDomain) -> Path:
    """Mesh the domain round its building and its level canopy. Returns snappyHexMesh's log."""
    (x0, y0, z), (x1, y1, _) = domain.sheet.tolist()
    corners = np.array([[x0, y0, z], [x1, y0, z], [x1, y1, z], [x0, y1, z]], dtype=float)
    lattice = replace(
        domain,
        low=np.zeros(3),
        high=np.array(domain.background_cells, dtype=float),
        cell=0.5**LEVELS,
        roof=Surface(corners, np.array([[0, 1, 2], [0, 2, 3]])),
    )
    write_geometry(case / "constant/triSurface", lattice.roof)
    write_dictionary(case / "system/createBafflesDict", _BAFFLES)
    log = run_meshers(runner, case, lattice, _castellation(lattice))
    # Where it does not snap, snappyHexMesh only marks the canopy's faces.
    runner.run("createBaffles", "-overwrite")
    points = case / "constant/polyMesh/points"
    write_points(points, domain.place(read_points(points)), like=points)
    return log


def _castellation(lattice: AttachedDomain) -> Entries:
    entries: Entries = snappy(lattice) | {"snap": False}
    levels = {f"level{n}": box for n, box in enumerate(lattice.refined, start=1)}
    sunk = lattice.solid - np.array([[0, 0, 1], [0, 0, 0]])  # so that the ground stays the ground
    entries["geometry"] |= {
        name: box_entry(box) for name, box in (levels | {"building": sunk}).items()
    }
    controls = entries["castellatedMeshControls"]
    controls["refinementSurfaces"]["building"] = {"level": "(0 0)", "patchInfo": {"type": "wall"}}
    controls |= {
        "features": [],
        "nCellsBetweenLevels": 1,
        "refinementRegions": {name: inside(level) for level, name in enumerate(levels, start=1)},
    }
    return entries
