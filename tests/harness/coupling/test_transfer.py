"""Mapping a history of pressures, and smoothing a stepped flow mesh's stripes."""

import numpy as np
import pytest

from cases.model.build import build_model
from cases.reading import read_case
from harness.coupling.transfer import Transfer, transfer
from solvers.flow.domains.moving_mesh import new_case
from solvers.flow.openfoam.installation import find_openfoam
from solvers.flow.openfoam.polymesh import Facets, PolyMesh
from solvers.flow.simulation import Simulation
from solvers.geometry.surface import resultant
from tests.shapes import hypar, mono_slope

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("transfer")]


def unsmoothed(faces, cp, roof):
    return transfer(faces, cp, roof, cells=np.arange(faces.count))


def meshed(folder, name, keys):
    """The wall faces, the cell behind each, and the roof, in the flow's frame."""
    model = build_model(read_case(name, keys))
    domain = model.flow.domain(model.meshed)
    new_case(find_openfoam(), folder, domain, domain.roof.points)
    mesh = PolyMesh.read(folder / "constant/polyMesh")
    walls = mesh.faces_of("roof")
    return mesh.facets(walls), mesh.owner[walls], domain.roof


def noise(cells, seed):
    return np.random.default_rng(seed).normal(size=cells.max() + 1)[cells]


def solved(folder, name):
    """The roof, and its Cf without and with the smoothing."""
    model = build_model(read_case(name))
    roof = model.surface
    flow = Simulation(find_openfoam(), folder, roof, model.flow).solve(0.0 * roof.points)
    # The mesh's own cells are those that equal pressures tell.
    told, known = (transfer(flow.faces, flow.cp, roof, one) for one in (None, flow.face_cells))
    np.testing.assert_allclose([known.upper, known.lower], [told.upper, told.lower], atol=1e-12)
    maps = (how(flow.faces, flow.cp, roof) for how in (unsmoothed, transfer))
    return roof, *(one.upper - one.lower for one in maps)


@pytest.mark.parametrize("roof", [mono_slope(12), hypar(12)], ids=["plane", "curved"])
def test_a_history_is_mapped_as_its_fields_are_and_keeps_force_and_moment(roof):
    """The faces are the roof's own triangles, so that the two meshes agree exactly."""
    count = 2 * len(roof.triangles)
    faces = Facets(np.vstack([roof.corners, roof.corners[:, ::-1]]), np.arange(count), count)
    cells = 3 * np.arange(count) // 4  # one cell in three is on a step
    history = np.array([noise(cells, seed) for seed in range(5)])
    sides = Transfer.between(faces, cells, roof)
    for cp, upper, lower in zip(history, sides.upper(history), sides.lower(history), strict=True):
        alone = transfer(faces, cp, roof, cells)
        np.testing.assert_allclose([upper, lower], [alone.upper, alone.lower], atol=1e-13)
        assert upper.std() < 0.8 * unsmoothed(faces, cp, roof).upper.std()
        on_faces = resultant(faces.centres, cp[:, None] * faces.area_vectors, roof.centroid)
        on_roof = roof.resultant(upper - lower, roof.centroid)
        np.testing.assert_allclose(on_roof, on_faces, atol=1e-10)


def test_the_peaks_at_a_sails_windward_corners_stay(tmp_path):
    _, before, after = solved(tmp_path / "case", "sail")
    assert [after.min(), after.max()] == pytest.approx([before.min(), before.max()], rel=0.02)


def test_the_stripes_on_a_slope_go_and_the_windward_peak_stays(tmp_path):
    roof, before, after = solved(tmp_path / "case", "mono-fixed")
    x, y, _ = roof.centres.T
    strip = (x > -4.0) & (x < 6.0) & (np.abs(y - 6.17) < 0.05)  # one row of triangles

    def ripple(cf):
        trend = np.polynomial.Polynomial.fit(x[strip], cf[strip], 3)
        return np.std(cf[strip] - trend(x[strip]))

    assert ripple(before) > 0.03
    assert ripple(after) < ripple(before) / 4.0
    assert after.min() == pytest.approx(before.min(), rel=0.02)


def test_the_smoothing_is_linear_and_keeps_force_and_moment_on_a_curved_roof(tmp_path):
    faces, cells, roof = meshed(tmp_path / "case", "hypar-fixed", {"wind.direction": 20})
    one, other = noise(cells, 1), noise(cells, 2)
    before, after = unsmoothed(faces, one, roof), transfer(faces, one, roof, cells)
    for old, new in ((before.upper, after.upper), (before.lower, after.lower)):
        assert new.std() < 0.7 * old.std()
        np.testing.assert_allclose(roof.resultant(new - old, roof.centroid), 0.0, atol=1e-11)
    lost = [each.error * roof.mean(np.abs(each.upper - each.lower)) for each in (before, after)]
    assert lost[1] == pytest.approx(lost[0], abs=1e-13)
    # Without being told the cells, it finds the same ones.
    combined = transfer(faces, one - 2.0 * other, roof).upper
    expected = after.upper - 2.0 * transfer(faces, other, roof, cells).upper
    np.testing.assert_allclose(combined, expected, atol=1e-12)


@pytest.mark.parametrize(
    ("name", "keys"), [("mono-fixed", {"roof.pitch": 0, "wind.direction": 37}), ("attached", {})]
)
def test_a_mesh_without_steps_is_not_smoothed(tmp_path, name, keys):
    faces, cells, roof = meshed(tmp_path / "case", name, keys)
    cp = noise(cells, 1)
    before, after = unsmoothed(faces, cp, roof), transfer(faces, cp, roof)
    np.testing.assert_array_equal([after.upper, after.lower], [before.upper, before.lower])
