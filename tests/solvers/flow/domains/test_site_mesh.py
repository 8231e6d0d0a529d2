"""Meshing round neighbours, with the real OpenFOAM."""

from dataclasses import replace

import numpy as np
import pytest

from cases.model.build import build_model
from cases.reading import read_case
from solvers.flow import retired
from solvers.flow.domains.box import plan_domain
from solvers.flow.domains.meshing import snappy
from solvers.flow.domains.moving_mesh import MovingMesh, mesh_fault, new_case
from solvers.flow.domains.site.meshing import wall_points
from solvers.flow.errors import UnfitShape
from solvers.flow.openfoam.installation import find_openfoam
from solvers.flow.openfoam.runner import Runner
from solvers.geometry.arrays import length
from solvers.geometry.surface import Surface
from tests.neighbours import box, level_roof, wall, write_parts
from tests.shapes import mono_slope

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site mesh")]

# A hut that is sunk and stops 3 cm short of the roof, a sheet, and a wall thinner than a cell.
PARTS = [box((3.03, -3, -1), (6, 3, 4)), wall((-5, -2), (-5, 2), 3), box((-2, 5, 0), (2, 5.1, 3))]


def domain_of(path, *parts):
    model = build_model(read_case(level_roof(write_parts(path, *parts), direction=37)))
    return model.flow.domain(model.meshed)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    domain = domain_of(folder / "site.obj", *PARTS)
    new_case(find_openfoam(), folder / "case", domain, domain.roof.points)
    return folder / "case", domain, MovingMesh(folder / "case", domain, 0)


def test_solids_have_one_side_and_sheets_two_and_all_keep_their_corners(made):
    _, domain, moving = made
    mesh = moving.as_made
    walls = mesh.facets(mesh.faces_of("building"))
    (x, y, _), areas = domain.frame.to_site(walls.centres).T, length(walls.area_vectors)
    assert areas[x > 2.5].sum() == pytest.approx(2 * 4 * (2.97 + 6) + 2.97 * 6, rel=0.01)
    assert areas[x < -4].sum() == pytest.approx(2 * 4 * 3, rel=0.02)
    assert areas[y > 4].sum() == pytest.approx(2 * 4 * 3 + 0.1 * (4 + 6), rel=0.05)
    misses = length(domain.walls.points[:, None] - wall_points(mesh)).min(axis=1)
    assert misses.max() < 0.5 * domain.cell
    assert mesh.facets(mesh.faces_of("roof")).baffle_area == pytest.approx(6.03 * 6, rel=2e-3)
    assert mesh.cells == pytest.approx(domain.estimated_cells, rel=0.25)


def test_the_neighbours_stay_still_as_the_mesh_morphs(made):
    case, domain, moving = made
    x, y, _ = domain.frame.to_site(domain.roof.points).T
    bulge = np.outer(0.5 * np.cos(np.pi * x / 6) * np.cos(np.pi * y / 6), [0, 0, 1])
    morphed = moving.morph(domain.roof.points + bulge, case / "5")
    assert np.array_equal(wall_points(morphed), wall_points(moving.as_made))
    assert np.abs(morphed.points - moving.as_made.points).max() == pytest.approx(0.5, rel=0.02)
    assert mesh_fault(Runner(find_openfoam(), case)) is None


def test_a_wall_that_the_mesh_lacks_is_noticed_but_not_one_inside_a_solid(made, tmp_path):
    mesh = made[2].as_made
    domain_of(tmp_path / "inner.obj", *PARTS, wall((4.5, -2), (4.5, 2), 3)).verify(mesh)
    with pytest.raises(UnfitShape, match=r"lacks 100% of the neighbour at \(0.0, -4.0, 1.0\)"):
        domain_of(tmp_path / "more.obj", *PARTS, wall((-2, -4), (2, -4), 2)).verify(mesh)


def test_the_released_functions_still_mesh_and_verify_a_site(made, tmp_path, shadow):
    mesh, more = made[2].as_made, domain_of(tmp_path / "more.obj", wall((-2, -4), (2, -4), 2))
    assert retired.lost_shares(mesh, more).tolist() == [1.0]
    with pytest.raises(UnfitShape, match="lacks 100%"):
        retired.verify(mesh, more)
    runner = Runner(find_openfoam(), tmp_path)
    for program in ("blockMesh", "snappyHexMesh"):
        shadow(program, "echo End")
    assert retired.make_mesh(runner, tmp_path, more).exists()
    assert "building_" in (tmp_path / "system/snappyHexMeshDict").read_text()


def test_air_that_is_shut_in_is_noticed(made):
    _, domain, moving = made
    mesh = moving.as_made
    cell, inner = mesh.owner[mesh.faces_of("roof")[0]], mesh.owner[: len(mesh.neighbour)]
    cut_off = np.where((inner == cell) | (mesh.neighbour == cell), inner, mesh.neighbour)
    with pytest.raises(UnfitShape, match="shut in the air"):
        domain.verify(replace(mesh, neighbour=cut_off))


def test_parts_of_a_roof_that_meet_at_a_point_have_their_own_tips_refined():
    points = np.array([[0, 0, 3], [9, -2, 3], [9, 2, 3], [-9, 2, 3], [-9, -2, 3]], dtype=float)
    bow_tie = Surface(points, np.array([[0, 1, 2], [0, 3, 4]]))
    domain = replace(plan_domain(mono_slope(), 0.0, "draft"), roof=bow_tie)
    boxes = [entry for name, entry in snappy(domain)["geometry"].items() if name != "roof"]
    # Each holds the middle, and runs from it into one of the two parts.
    ends = sorted([float(box[end][1:].split()[0]) for end in ("min", "max")] for box in boxes)
    assert [(low < -2 * domain.cell, high > 2 * domain.cell) for low, high in ends] == [
        (True, False),
        (False, True),
    ]
