"""The mesh of an OpenFOAM case as it follows the roof: morphed, or made again when that fails.

For each new shape the mesh is morphed together with its rim, and the flow starts from the last
solution. Keeping one mesh keeps the noise of meshing out of the change in Cf. The rule is our own.
A point at the distance d from the roof moves by

    u (room / (room + d)) max(1 - d / (2 sqrt(the roof's area)), 0)

where u is the motion of the nearest spot on the roof. The room is the point's distance from the
nearest boundary or wall that must stay still.

checkMesh then tests the mesh for inverted cells, and against the limits on non-orthogonality and
skewness below. If the mesh fails, the deformed roof is meshed again. The fields are then mapped
from the nearest cells, and the run warns.

As in OpenFOAM, a time uses the latest mesh at or before it, with that time's own points.
"""

import re
import shutil
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from solvers.flow.domains.protocol import Domain
from solvers.flow.errors import ProgramFailed
from solvers.flow.openfoam.controls import write_control, write_settings
from solvers.flow.openfoam.files import read_points, write_points
from solvers.flow.openfoam.installation import OpenFoam
from solvers.flow.openfoam.polymesh import PolyMesh
from solvers.flow.openfoam.porous.cyclic import open_baffle
from solvers.flow.openfoam.runner import Pulse, Runner
from solvers.flow.openfoam.times import mesh_folder
from solvers.geometry.arrays import Floats, Ints, cached_by_value
from solvers.geometry.projection import Projection, project
from solvers.geometry.surface import Surface

_MESHED_ROOF = "meshedRoof"  # beside a mesh: the nodes of the roof that it was made for
_WORST_AREA_ERROR = 0.05
_MAX_NON_ORTHOGONALITY = 80.0  # degrees
_MAX_SKEWNESS = 20.0
_FATAL = ("negative cell volume", "incorrectly oriented", "Open cells", "negative face area")


class MovingMesh:
    """The mesh in force at `time`, as it was made. Roofs are nodes (n, 3) in the flow's frame."""

    def __init__(self, case: Path, domain: Domain, time: int) -> None:
        self._folder = mesh_folder(case, time)
        self._domain = domain.with_roof(read_points(self._folder / _MESHED_ROOF))
        self.as_made = PolyMesh.read(self._folder)

    def morph(self, roof: Floats, folder: Path) -> PolyMesh:
        """Carry the mesh to a new roof, and write its points into a time's `folder`."""
        still = self._domain.still_points(self.as_made)
        weights = morph_weights(self.as_made.points, self._domain, still)
        points = self.as_made.points + weights @ (roof - self._domain.roof.points)
        write_points(folder / "polyMesh/points", points, like=self._folder / "points")
        return self.as_made.with_points(points)


def new_case(
    openfoam: OpenFoam,
    case: Path,
    domain: Domain,
    roof: Floats,
    pulse: Pulse = lambda: None,
    porous: bool = False,
) -> None:
    """Replace `case` by one with its settings, and a mesh round this roof.

    Hidden files stay, since one of them may show whose folder this is.
    """
    domain = domain.with_roof(roof)
    for path in list(case.glob("[!.]*")):
        shutil.rmtree(path) if path.is_dir() and not path.is_symlink() else path.unlink()
    write_settings(case)
    write_control(case, openfoam.dialect, end=0)
    log = domain.make_mesh(Runner(openfoam, case, pulse), case)
    folder = case / "constant/polyMesh"
    mesh = PolyMesh.read(folder)
    share = mesh.facets(mesh.faces_of("roof")).baffle_area / domain.roof.area
    if abs(share - 1.0) > _WORST_AREA_ERROR:
        raise ProgramFailed(f"snappyHexMesh meshed {share:.0%} of the roof's area", log)
    domain.verify(mesh)
    if porous:
        open_baffle(folder)
    write_points(folder / _MESHED_ROOF, roof, like=folder / "points")


def remesh(
    openfoam: OpenFoam,
    case: Path,
    domain: Domain,
    roof: Floats,
    time: int,
    pulse: Pulse = lambda: None,
    porous: bool = False,
) -> PolyMesh:
    """Replace the folder of `time` by one that holds only a new mesh round this roof."""
    scratch, folder = case / "remesh", case / str(time)
    new_case(openfoam, scratch, domain, roof, pulse, porous)
    shutil.rmtree(folder)
    folder.mkdir()
    (scratch / "constant/polyMesh").replace(folder / "polyMesh")
    shutil.rmtree(scratch)
    return PolyMesh.read(folder / "polyMesh")


def morph_weights(points: Floats, domain: Domain, still: Floats | None = None) -> csr_array:
    """The matrix that turns the motion of the roof's nodes into that of the mesh's points.

    A point follows the nearest spot on the roof, fully on the roof and fading to nothing at the
    ground and far away. The small cells near the roof therefore move almost rigidly. It fades
    likewise towards the points that are to stay `still`, even where they are on the roof.
    """
    roof = domain.roof
    nearest = _projected(points, roof.points, roof.triangles)
    room = np.maximum(domain.room(points), 0.0)
    if still is not None:
        room = np.minimum(room, KDTree(still).query(points)[0])
    reach = 2.0 * roof.area**0.5
    share = room / np.where(room > 0.0, room + nearest.distances, 1.0)
    share *= np.maximum(1.0 - nearest.distances / reach, 0.0)
    weights = (share[:, None] * nearest.weights).ravel()
    rows = 3 * np.arange(len(points) + 1)
    columns = roof.triangles[nearest.triangles].ravel()
    return csr_array((weights, columns, rows), shape=(len(points), len(roof.points)))


@cached_by_value(2)
def _projected(points: Floats, nodes: Floats, triangles: Ints) -> Projection:
    """Kept, since the passes and the gusts of a run all move the same mesh."""
    return project(points, Surface(nodes, triangles))


def mesh_fault(runner: Runner) -> str | None:
    """Why the latest mesh is unfit to solve on, according to checkMesh; None if it is fit."""
    log = runner.run("checkMesh", "-latestTime", "-noTopology")
    text = log.read_text(errors="replace")
    for line in text.splitlines():
        if "***" in line and any(phrase in line for phrase in _FATAL):
            return line.strip(" *")
    for name, pattern, limit in (
        ("non-orthogonality", r"non-orthogonality Max: ([\d.e+-]+)", _MAX_NON_ORTHOGONALITY),
        ("skewness", r"Max skewness = ([\d.e+-]+)", _MAX_SKEWNESS),
    ):
        found = re.findall(pattern, text)
        if not found:
            raise ProgramFailed(f"checkMesh did not report the {name}", log)
        if float(found[-1]) > limit:
            return f"its {name} is {float(found[-1]):.0f}, over the limit of {limit:.0f}"
    return None
