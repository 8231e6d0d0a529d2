"""Neighbours against the roof alone, and against the `attached` family's own mesher."""

import numpy as np
import pytest

import harness
from cases.model.build import build_model
from cases.reading import read_case
from solvers.flow.domains.moving_mesh import remesh
from solvers.flow.openfoam.installation import find_openfoam
from tests.command import assert_checks_in_range
from tests.neighbours import box, level_roof, wall, write_parts

pytestmark = pytest.mark.validation

MESH_NOISE = 0.025  # of CL, between two meshes of one shape
SIDES = ("Cp_upper", "Cp_lower", "Cp_net")


def final(case, out, **overrides):
    summary = harness.run(case, out, overrides=overrides, report=False).summary
    flow = harness.load(out).passes[-1].flow
    print(f"{out.name}: {flow.cells} cells, {flow.iterations} iterations, {summary['checks']}")
    assert_checks_in_range(summary)
    return summary["final"]


def test_a_small_distant_neighbour_changes_nothing(tmp_path):
    hut = write_parts(tmp_path / "hut.obj", box((-20, 80, 0), (-17, 83, 3)))
    alone = final("mono-fixed", tmp_path / "alone", fabric=None)["CL"]
    beside = final("mono-fixed", tmp_path / "beside", fabric=None, neighbours=hut)["CL"]
    print(f"CL alone {alone:.4f}, with the hut {beside:.4f}")
    assert beside == pytest.approx(alone, rel=MESH_NOISE)


def test_a_wall_upwind_shelters_the_roof_whatever_its_thickness(tmp_path):
    case = level_roof(height=2.4)
    case["roof"]["pitch"] = 20
    walls = {
        "sheet": wall((-9, -9), (-9, 9), 4),
        "thin": box((-9, -9, 0), (-8.9, 9, 4)),
        "thick": box((-9, -9, 0), (-8.4, 9, 4)),
    }
    alone, lifts = final(case, tmp_path / "alone")["CL"], []
    for name, faces in walls.items():
        table = write_parts(tmp_path / f"{name}.obj", faces)
        lifts.append(final(case, tmp_path / name, neighbours=table)["CL"])
        print(f"CL alone {alone:.3f}, behind the {name} wall {lifts[-1]:.3f}")
    # The roof lies in the wall's bubble, where a slow wind runs backwards.
    assert np.abs(lifts).max() < 0.25 * abs(alone)
    assert np.ptp(lifts) < 0.05 * abs(alone)


@pytest.mark.parametrize("bulge", [0.0, 2.0])
def test_a_new_mesh_keeps_a_sloping_roof_and_the_wall_that_it_meets(tmp_path, bulge):
    eave = 7.5 * np.cos(np.radians(20.0))
    house = write_parts(tmp_path / "house.obj", box((eave, -10, 0), (eave + 8, 10, 8)))
    model = build_model(read_case("mono-fixed", {"neighbours": house, "wind.direction": 50}))
    domain, (x, y, _) = model.flow.domain(model.meshed), model.meshed.points.T
    shape = np.cos(np.pi * x / (2 * eave)) * np.cos(np.pi * y / 15)
    roof = domain.roof.moved(np.outer(bulge * shape, [0, 0, 1]))
    (tmp_path / "5").mkdir()
    mesh = remesh(find_openfoam(), tmp_path, domain, roof.points, 5)
    areas = [mesh.facets(mesh.faces_of(name)).baffle_area for name in ("roof", "building")]
    assert areas == pytest.approx([roof.area, (2 * 8 * 28 + 8 * 20) / 2], rel=0.01)


@pytest.mark.parametrize("direction", [0, 90])
def test_a_building_from_a_file_agrees_with_the_attached_family(tmp_path, direction):
    attached = read_case("attached")
    roof, wind, building = attached.roof, attached.wind, attached.building.solid
    faces = building.surface.corners + np.array([roof.projection / 2.0, 0.0, 0.0])
    # The same profile, given at the canopy's height instead of the building's.
    share = roof.height / building.mean_height
    rebuilt = level_roof(write_parts(tmp_path / "house.stl", faces), height=roof.height)
    rebuilt["roof"] |= {"span": roof.projection, "width": roof.width}
    rebuilt["wind"] = {
        "speed": wind.speed * share**wind.exponent,
        "direction": direction,
        "exponent": wind.exponent,
        "turbulence_intensity": wind.turbulence_intensity * share ** (-wind.exponent - 0.05),
    }
    fitted = final("attached", tmp_path / "fitted", **{"wind.direction": direction})
    snapped = final(rebuilt, tmp_path / "snapped")
    expected = [fitted[side] for side in SIDES]
    found = [snapped[side] * share ** (2.0 * wind.exponent) for side in SIDES]
    print(
        f"{direction} degrees: attached {np.round(expected, 3)}, from a file {np.round(found, 3)}"
    )
    # The family's own net Cp changes by 0.08 from draft to standard, which is half of it at 90.
    assert found == pytest.approx(expected, abs=0.08)
    assert found == pytest.approx(expected, rel=0.3)
