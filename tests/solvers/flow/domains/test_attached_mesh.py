"""The grid round a building and its canopy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cases.reading import read_case
from solvers.flow.domains.attached.domain import PARTS, plan_attached_domain
from solvers.flow.domains.moving_mesh import MovingMesh, mesh_fault, new_case
from solvers.flow.domains.spacing import Zone, grid_lines
from solvers.flow.openfoam.installation import find_openfoam
from solvers.flow.openfoam.runner import Runner
from solvers.geometry.arrays import dot, length
from tests.keys import dotted

pytestmark = pytest.mark.slow


def domain_of(direction, resolution="draft", **keys):
    case = read_case("attached", dotted(keys))
    return plan_attached_domain(case.roof.surface(), case.building.solid, direction, resolution)


def test_grid_lines_pass_through_their_stops_and_grow_smoothly():
    lines = grid_lines([-50, 0, 0.05, 10, 100], [Zone(0, 10, 1.0)], parts=4)
    assert {-50, 0, 0.05, 10, 100} <= set(lines[::4].tolist())
    steps = np.diff(lines)
    assert steps.min() > 0
    assert np.abs(np.diff(np.log(steps))).max() < np.log(2.5)
    assert np.diff(lines[(lines >= 5) & (lines <= 10)]) == pytest.approx(0.25, rel=0.1)


@settings(max_examples=40)
@given(
    direction=st.floats(0, 360),
    shares=st.tuples(st.floats(0.1, 1), st.floats(0.15, 1), st.floats(-1, 1)),
    sizes=st.tuples(st.floats(0.6, 6), st.floats(5, 40), st.floats(4, 20), st.floats(0, 50)),
)
def test_the_lattice_lands_on_the_canopy_and_on_a_box_that_faces_the_wind(direction, shares, sizes):
    (width, height, offset), (projection, wall, depth, pitch) = shares, sizes
    domain = domain_of(
        direction,
        roof__projection=projection,
        roof__width=width * wall,
        roof__height=height * 6.0,
        roof__offset=offset * (1 - width) * wall / 2,
        roof__element_size=1,
        building={"length": wall, "depth": depth, "eave_height": 6.0, "roof_pitch": pitch},
    )
    placed = domain.place(domain.sheet.astype(float))
    assert all(length(domain.roof.points - corner).min() < 1e-6 for corner in placed)
    assert length(np.diff(placed, axis=0)) == pytest.approx(np.hypot(projection, width * wall))
    ends = np.array([[0, 0, 0], domain.background_cells], dtype=float)
    assert domain.place(ends) == pytest.approx(np.array([domain.low, domain.high]), abs=1e-6)
    assert 0.0 < domain.blockage < 0.02
    assert (np.ptp(domain.sheet, axis=0)[:2] * PARTS >= 8).all()


def test_each_resolution_halves_the_canopys_cells():
    cells = [domain_of(0, grid).cell for grid in ("draft", "standard", "fine")]
    assert cells == pytest.approx([3.65 / 12, 3.65 / 24, 3.65 / 48])


@pytest.mark.parametrize(
    ("direction", "keys"),
    [
        (45, {"roof__projection": 1.13}),
        (200, {"roof__projection": 1.13, "roof__width": 7.5, "roof__offset": 3.75}),
        (290, {"roof__height": 10.3, "roof__width": 14.99, "building__roof_pitch": 50}),
    ],
    ids=["narrowest", "at a corner", "at the eaves of a steep roof"],
)
def test_the_mesh_has_the_canopy_and_the_building_and_morphs_with_its_walls_held(
    tmp_path, direction, keys
):
    domain, openfoam = domain_of(direction, **keys), find_openfoam()
    new_case(openfoam, tmp_path / "case", domain, domain.roof.points)
    moving = MovingMesh(tmp_path / "case", domain, 0)
    mesh, building = moving.as_made, domain.building
    assert mesh.facets(mesh.faces_of("roof")).baffle_area == pytest.approx(domain.roof.area)
    assert mesh.cells == pytest.approx(domain.estimated_cells, rel=0.1)
    walls = mesh.facets(mesh.faces_of("building"))
    volume = -dot(walls.centres, walls.area_vectors).sum() / 3  # its floor adds nothing
    assert volume == pytest.approx(building.length * building.depth * building.mean_height, 2e-3)
    assert mesh_fault(Runner(openfoam, tmp_path / "case")) is None

    x, y, _ = domain.frame.to_site(domain.roof.points).T
    bulge = np.sin(np.pi * x / x.min()) * np.sin(np.pi * (y - y.min()) / np.ptp(y))
    roof = domain.roof.points + np.outer(0.1 * np.ptp(x) * bulge, [0, 0, 1])
    morphed = moving.morph(roof, tmp_path / "case/5")
    assert morphed.facets(mesh.faces_of("building")).corners == pytest.approx(
        walls.corners, abs=1e-9
    )
    assert np.abs(morphed.points - mesh.points).max() == pytest.approx(0.1 * np.ptp(x), rel=0.02)
    assert mesh_fault(Runner(openfoam, tmp_path / "case")) is None
