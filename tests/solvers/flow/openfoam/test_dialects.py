"""What is written for versions of OpenFOAM that may not be at hand."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

from solvers.flow.domains.box import plan_domain
from solvers.flow.domains.inflow.fields import write_fields
from solvers.flow.domains.inflow.profiles import Inflow
from solvers.flow.domains.meshing import make_mesh
from solvers.flow.errors import ProgramFailed
from solvers.flow.openfoam.controls import write_control, write_settings
from solvers.flow.openfoam.files import write_dictionary, write_points
from solvers.flow.openfoam.installation import Dialect, OpenFoam, find_openfoam
from solvers.flow.openfoam.polymesh import PolyMesh
from solvers.flow.openfoam.runner import Runner
from solvers.flow.schemes.steady import Iteration
from tests.shapes import mono_slope

pytestmark = pytest.mark.slow

INFLOW = Inflow(speed=20.0, height=5.0, exponent=0.18, turbulence_intensity=0.2)
BOX = {
    "vertices": ["(0 0 0) (9 0 0) (9 9 0) (0 9 0) (0 0 9) (9 0 9) (9 9 9) (0 9 9)"],
    "blocks": ["hex (0 1 2 3 4 5 6 7) (4 2 2) simpleGrading (1 1 1)"],
    "boundary": [
        *("inlet", {"type": "patch", "faces": ["(0 4 7 3)"]}),
        *("outlet", {"type": "patch", "faces": ["(1 2 6 5)"]}),
    ],
    "defaultPatch": {"name": "ground", "type": "wall"},
}


@pytest.fixture
def case(tmp_path):
    folder, openfoam = tmp_path / "case", find_openfoam()
    write_settings(folder)
    write_control(folder, openfoam.dialect, end=0)
    write_dictionary(folder / "system/blockMeshDict", BOX)
    Runner(openfoam, folder).run("blockMesh")
    return folder


def test_a_roughness_file_has_the_ground_of_the_wall_function(case):
    mesh = PolyMesh.read(case / "constant/polyMesh")
    write_fields(case / "0", mesh, INFLOW, replace(find_openfoam().dialect, roughness_file=True))
    text = (case / "constant/atmosphericBoundaryLayerProperties").read_text()
    assert float(re.search(r"z0 constant (.*);", text)[1]) == INFLOW.roughness
    assert "Cmu 0.0845;" in text


def test_a_relative_least_volume_is_the_same_volume(tmp_path, shadow):
    for program in ("blockMesh", "snappyHexMesh"):
        shadow(program, "echo End")
    domain, least = plan_domain(mono_slope(), 0.0, "draft"), []
    for is_relative in (False, True):
        dialect = Dialect("solver", "wall", relative_volume=is_relative)
        make_mesh(Runner(OpenFoam(tmp_path, "0", dialect), tmp_path), tmp_path, domain)
        text = (tmp_path / "system/snappyHexMeshDict").read_text()
        least.append(float(re.search(r"minVol (.*);", text)[1]))
    assert least[1] * domain.high[2] ** 3 == pytest.approx(least[0])  # its height is its least side


def test_ranks_never_solve_on_a_mesh_that_has_lost_its_motion(case, shadow):
    openfoam, mesh = find_openfoam(), PolyMesh.read(case / "constant/polyMesh")
    moved = mesh.with_points(mesh.points * np.array([1.0, 1.0, 1.01]))
    write_points(case / "5/polyMesh/points", moved.points, like=case / "constant/polyMesh/points")
    write_fields(case / "5", moved, INFLOW, openfoam.dialect)
    shadow("decomposePar", f'rm -r {case}/5/polyMesh; exec {shutil.which("decomposePar")} "$@"')
    iteration = Iteration(Runner(openfoam, case), case, openfoam.dialect, 200.0, 4, 10, ranks=2)
    with pytest.raises(ProgramFailed, match="left out the roof's motion"):
        iteration.run(moved, 5, lambda *_: None)


def test_a_solver_told_to_stop_now_writes_one_more_iteration(case):
    openfoam = find_openfoam()
    write_fields(case / "0", PolyMesh.read(case / "constant/polyMesh"), INFLOW, openfoam.dialect)
    write_control(case, openfoam.dialect, end=20, stop_now=True)
    Runner(openfoam, case).run(openfoam.dialect.solver)
    assert sorted(path.parent.name for path in case.glob("*/p")) == ["0", "1"]
