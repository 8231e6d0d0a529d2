"""Neighbours against the roof alone, and against the `attached` family's own mesher."""

import numpy as np
import pytest

import harness
from cases.reading import read_case
from tests.neighbours import box, level_roof, wall, write_parts

pytestmark = pytest.mark.validation

MESH_NOISE = 0.025  # of CL, between two meshes of one shape
SIDES = ("Cp_upper", "Cp_lower", "Cp_net")


def final(case, out, **overrides):
    summary = harness.run(case, out, overrides=overrides, report=False).summary
    flow = harness.load(out).passes[-1].flow
    print(f"{out.name}: {flow.cells} cells, {flow.iterations} iterations, {summary['checks']}")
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
    # The roof lies in the wall's bubble, where the wind has under half its speed.
    assert np.abs(lifts).max() < 0.25 * abs(alone)
    assert np.ptp(lifts) < 0.05 * abs(alone)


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
    # The family's own net Cp changes by 0.08 from draft to standard.
    assert found == pytest.approx(expected, abs=0.1)
