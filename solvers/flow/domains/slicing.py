"""The flow on the upright plane that runs with the wind through the middle of the roof."""

from dataclasses import dataclass

import numpy as np

from solvers.flow.domains.protocol import Domain
from solvers.flow.openfoam.polymesh import PolyMesh
from solvers.geometry.arrays import Floats, Ints

_UPWIND, _DOWNWIND, _ABOVE = 0.8, 1.8, 0.9  # beyond the roof, in sqrt(area)
_ASIDE = 0.05  # of a roof cell: the middle itself is a plane of faces, which cuts no cell


@dataclass(frozen=True, eq=False)
class FlowSlice:
    """Values in the c cells that the plane cuts near the roof.

    `points` (c, 2) are metres downwind of the roof's centroid and above the ground, at full scale.
    `velocity` (c, 3) is downwind, cross-wind and up, as a share of the speed at roof height.
    """

    points: Floats
    velocity: Floats
    Cp: Floats


def slice_flow(mesh: PolyMesh, domain: Domain, velocity: Floats, cp: Floats) -> FlowSlice:
    """`velocity` and `cp` have a row for every cell of the mesh."""
    cells = _cut_cells(mesh, _ASIDE * domain.cell)
    roof, size = domain.landmarks, domain.roof.area**0.5
    x, _, z = mesh.cell_middles[cells].T
    near = (x > roof[:, 0].min() - _UPWIND * size) & (x < roof[:, 0].max() + _DOWNWIND * size)
    cells = cells[near & (z < roof[:, 2].max() + _ABOVE * size)]
    points = mesh.cell_middles[cells][:, [0, 2]] / domain.frame.scale
    # Only pictures are made of it, and a sweep stores thousands.
    return FlowSlice(*(values.astype("f4") for values in (points, velocity[cells], cp[cells])))


def _cut_cells(mesh: PolyMesh, y: float) -> Ints:
    beyond = (mesh.points[:, 1] > y)[mesh.labels].astype(np.int64)
    counts = np.add.reduceat(beyond, mesh.offsets[:-1])
    cut = (counts > 0) & (counts < np.diff(mesh.offsets))
    return np.union1d(mesh.owner[cut], mesh.neighbour[cut[: len(mesh.neighbour)]])
