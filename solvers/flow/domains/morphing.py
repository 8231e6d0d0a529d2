"""Carrying a mesh along with the roof, and judging what comes out."""

import re

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from solvers.flow.domains.box import BoxDomain
from solvers.flow.errors import ProgramFailed
from solvers.flow.openfoam.runner import Runner
from solvers.geometry.arrays import Floats
from solvers.geometry.projection import project

_MAX_NON_ORTHOGONALITY = 80.0  # degrees
_MAX_SKEWNESS = 20.0
_FATAL = ("negative cell volume", "incorrectly oriented", "Open cells", "negative face area")


def morph_weights(points: Floats, domain: BoxDomain, still: Floats | None = None) -> csr_array:
    """The matrix that turns the motion of the roof's nodes into that of the mesh's points.

    A point follows the nearest spot on the roof, fully on the roof and fading to nothing at the
    ground and far away. The small cells near the roof therefore move almost rigidly. It fades
    likewise towards the points that are to stay `still`, even where they are on the roof.
    """
    roof = domain.roof
    nearest = project(points, roof)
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
