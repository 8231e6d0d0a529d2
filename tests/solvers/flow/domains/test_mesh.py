"""Meshing, reading and morphing, with the real OpenFOAM."""

import shutil

import numpy as np
import pytest

from harness.coupling.transfer import transfer
from solvers.flow.domains.box import plan_domain
from solvers.flow.domains.meshing import make_mesh
from solvers.flow.domains.moving_mesh import mesh_fault, morph_weights
from solvers.flow.domains.waiting import while_meshing
from solvers.flow.errors import FlowError
from solvers.flow.openfoam.controls import write_control, write_settings
from solvers.flow.openfoam.files import read_points, write_points
from solvers.flow.openfoam.installation import find_openfoam
from solvers.flow.openfoam.polymesh import PolyMesh
from solvers.flow.openfoam.runner import Runner
from solvers.geometry.arrays import length, sum_by
from solvers.geometry.projection import project
from tests.shapes import mono_slope

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("mesh")]

DOMAIN = plan_domain(mono_slope(), 37.0, "draft")
ROOF = DOMAIN.roof


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder, openfoam = tmp_path_factory.mktemp("mesh"), find_openfoam()
    write_settings(folder)
    write_control(folder, openfoam.dialect, end=0)
    make_mesh(Runner(openfoam, folder), folder, DOMAIN)
    return folder


@pytest.fixture(scope="module")
def mesh(case):
    return PolyMesh.read(case / "constant/polyMesh")


def bulge(height):
    x, y, _ = mono_slope(pitch=0).points.T * np.pi / 15.0
    return height * (np.cos(x) * np.cos(y))[:, None] * ROOF.normals[0]


def test_cells_are_closed_and_fill_the_domain(mesh):
    faces = mesh.facets(np.arange(len(mesh.owner)))
    inner = faces.area_vectors[: len(mesh.neighbour)]
    leaks = sum_by(mesh.owner, faces.area_vectors, mesh.cells)
    assert np.abs(leaks - sum_by(mesh.neighbour, inner, mesh.cells)).max() < 1e-9
    volume = (faces.centres * faces.area_vectors)[len(mesh.neighbour) :].sum() / 3.0
    assert volume == pytest.approx(np.prod(DOMAIN.high - DOMAIN.low))
    assert mesh.cells == pytest.approx(DOMAIN.estimated_cells, rel=0.25)


def test_each_side_is_mapped_by_its_normal_and_the_load_is_kept(mesh):
    faces = mesh.facets(mesh.faces_of("roof"))
    above = faces.area_vectors[:, 2] < 0.0
    cp = np.where(above, -1.0 + 0.1 * faces.centres[:, 0], 0.3)
    mapped = transfer(faces, cp, ROOF)
    np.testing.assert_allclose(mapped.lower, 0.3)
    np.testing.assert_allclose(mapped.upper, -1.0 + 0.1 * ROOF.centres[:, 0], atol=0.07)
    assert mapped.area_ratio == pytest.approx(1.0, abs=0.01)
    assert mapped.error < 0.005


def test_the_transfer_checks_notice_meshes_that_disagree(mesh):
    faces = mesh.facets(mesh.faces_of("roof"))
    larger = ROOF.moved(0.02 * (ROOF.points - ROOF.centroid))
    mapped = transfer(faces, np.where(faces.area_vectors[:, 2] < 0.0, -1.0, 0.0), larger)
    assert mapped.area_ratio == pytest.approx(1.0 / 1.02**2, abs=0.005)
    assert mapped.error == pytest.approx(0.04, abs=0.005)


def test_morphing_carries_the_roof_and_leaves_the_box(mesh):
    motion = morph_weights(mesh.points, DOMAIN) @ bulge(1.5)
    on_roof = np.unique(mesh.edges(mesh.faces_of("roof"))[0])
    gaps = project((mesh.points + motion)[on_roof], ROOF.moved(bulge(1.5))).distances
    assert np.median(gaps) < 1e-6
    assert gaps.max() < 0.2 * DOMAIN.cell
    assert length(motion[DOMAIN.room(mesh.points) < 1e-6]).max() < 1e-6


@pytest.mark.parametrize(("height", "fit"), [(1.5, True), (-1.5, True), (-9.0, False)])
def test_check_mesh_judges_the_morphed_mesh(case, mesh, tmp_path, height, fit):
    copy = shutil.copytree(case, tmp_path / "case")
    points = mesh.points + morph_weights(mesh.points, DOMAIN) @ bulge(height)
    write_points(copy / "5/polyMesh/points", points, like=copy / "constant/polyMesh/points")
    assert (mesh_fault(Runner(find_openfoam(), copy)) is None) == fit


def test_a_file_cut_short_is_noticed(case, tmp_path):
    (tmp_path / "points").write_bytes((case / "constant/polyMesh/points").read_bytes()[:-5000])
    with pytest.raises(FlowError, match="cut short"):
        read_points(tmp_path / "points")


def test_a_chore_is_done_once_and_the_mesh_is_the_same(mesh, case, tmp_path):
    shutil.copytree(case / "system", tmp_path / "system")
    done = []
    with while_meshing(lambda: done.append((tmp_path / "snappyHexMesh.logfile").exists())):
        make_mesh(Runner(find_openfoam(), tmp_path), tmp_path, DOMAIN)
    assert done == [True]
    assert np.array_equal(read_points(tmp_path / "constant/polyMesh/points"), mesh.points)


def test_the_kept_projection_serves_only_its_own_points_and_roof(mesh):
    points, raised = mesh.points[::20], DOMAIN.with_roof(ROOF.points + bulge(1.0))
    cases = [(points, DOMAIN), (points + 0.1, DOMAIN), (points, raised), (points, DOMAIN)]
    first, *others, again = (morph_weights(*one) for one in cases)
    assert (again != first).nnz == 0
    assert all((other != first).nnz > 0 for other in others)
