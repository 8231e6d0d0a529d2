"""Released functions that are now methods of a domain."""

from pathlib import Path

from solvers.flow.domains.protocol import Domain
from solvers.flow.domains.site.domain import SiteDomain
from solvers.flow.openfoam.polymesh import PolyMesh
from solvers.flow.openfoam.runner import Runner
from solvers.geometry.arrays import Floats


def make_mesh(runner: Runner, case: Path, domain: Domain) -> Path:
    return domain.make_mesh(runner, case)


def verify(mesh: PolyMesh, domain: SiteDomain) -> None:
    domain.verify(mesh)


def lost_shares(mesh: PolyMesh, domain: SiteDomain) -> Floats:
    return domain.lost_shares(mesh)
