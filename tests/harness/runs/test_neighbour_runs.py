"""A fabric canopy on the wall of a building from a file, with the real OpenFOAM."""

import shutil

import numpy as np
import pytest

import harness
from cases.model.build import build_model
from cases.reading import read_case
from cases.wind.siting import NOT_MEASURED
from postprocess.plots.flow import raster_of
from postprocess.plots.shape import scene_of
from postprocess.plots.view import view_spec
from solvers.flow.domains.site.meshing import wall_points
from solvers.flow.errors import UnfitShape
from solvers.flow.openfoam.files import read_points
from solvers.flow.openfoam.installation import find_openfoam
from solvers.flow.openfoam.polymesh import PolyMesh
from solvers.flow.simulation import Simulation
from tests.command import assert_checks_in_range
from tests.neighbours import box, level_roof, write_parts

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("neighbours")]

HOUSE = box((3, -4, 0), (7, 4, 5), floor=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A finished run, whose mesh file has gone."""
    folder = tmp_path_factory.mktemp("neighbours")
    house = write_parts(folder / "house.stl", HOUSE, binary=True)
    fabric = read_case("mono-fixed").resolved()["fabric"]
    case = level_roof(house, height=4.0, direction=20.0, fabric=fabric)
    harness.run(case, folder / "out", overrides={"roof.element_size": 0.4}, report=False)
    (folder / "house.stl").unlink()
    return folder / "out"


def test_the_canopy_is_lifted_by_the_air_that_the_wall_stops(folder):
    summary = harness.load(folder).summary
    assert_checks_in_range(summary)
    assert summary["warnings"] == [NOT_MEASURED]
    # Alone, a level sheet would carry next to nothing.
    assert 0.5 < summary["final"]["Cp_lower"] < 1.2
    assert summary["final"]["CL"] > 0.2


def test_the_mesh_follows_the_fabric_and_leaves_the_wall(folder):
    last = harness.load(folder).passes[-1]
    mesh = PolyMesh.read(folder / "openfoam/constant/polyMesh")
    moved = mesh.with_points(read_points(folder / f"openfoam/{last.flow.time}/polyMesh/points"))
    assert np.array_equal(wall_points(moved), wall_points(mesh))
    assert np.abs(moved.points - mesh.points).max() == pytest.approx(last.shape.max(), rel=0.03)
    assert last.shape.max() > 0.01


def test_a_roof_that_strikes_the_wall_is_no_answer(folder, tmp_path):
    result = harness.load(folder)
    house = write_parts(tmp_path / "house.stl", HOUSE, binary=True)
    model = build_model(read_case(result.case, {"neighbours.file": house["file"]}))
    case, time = (
        shutil.copytree(folder / "openfoam", tmp_path / "case"),
        result.passes[-1].flow.time,
    )
    simulation = Simulation(find_openfoam(), case, model.meshed, model.flow, time)
    with pytest.raises(UnfitShape, match=r"strikes a neighbour at \(3.0, "):
        simulation.solve(np.tile([0.3, 0.0, 0.0], (len(model.held), 1)))


def test_the_pictures_show_the_building_with_no_flow_in_it(folder):
    result = harness.load(folder)
    assert len(scene_of(result, 0).walls) == 12
    assert [trace["type"] for trace in view_spec(result)["data"]].count("mesh3d") == 2
    raster = raster_of(result, 0)
    x, z = np.meshgrid(raster.x * np.cos(np.radians(20.0)), raster.z)
    outside = np.maximum(np.abs(x - 5.0) - 2.0, z - 5.0)
    assert np.isnan(raster.Cp[outside < -0.1]).all()
    assert np.isfinite(raster.Cp[outside > 0.1]).all()
    assert result.plot.flow().png(dpi=30)
