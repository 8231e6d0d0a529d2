"""However a surface was exported, it gives the answer of a clean file."""

import numpy as np
import pytest

from cases.model.build import build_model
from cases.reading import read_case
from tests.mesh_files import SUFFIXES, write_mesh
from tests.mesh_roofs import grid, halves, keys_for, solved, together

POINTS, QUADS = grid(8, height=lambda x, y: 6.0 + x * y / 30.0 - x / 10.0)
FACES = halves(QUADS)
SITE = np.array([652_431.372, 5_412_908.114, 412.35])
KEPT = {"roof__remesh": False}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("clean") / "roof.obj", POINTS, FACES, **KEPT)


def assert_same(found, clean, shift=0.0, metres=1e-7):
    (model, record), (clean_model, clean_record) = found, clean
    assert np.array_equal(model.surface.triangles, clean_model.surface.triangles)
    assert model.surface.points - shift == pytest.approx(clean_model.surface.points, abs=metres)
    assert record.displacement == pytest.approx(clean_record.displacement, abs=metres)
    assert record.stress == pytest.approx(clean_record.stress, rel=100.0 * metres, abs=1.0)


def shuffled(seed=0):
    random = np.random.default_rng(seed)
    order = random.permutation(len(POINTS))
    return POINTS[order], random.permuted(random.permutation(np.argsort(order)[FACES]), axis=1)


def unwelded():
    return POINTS[FACES].reshape(-1, 3), np.arange(FACES.size).reshape(-1, 3)


EXPORTS = {
    "quads": ((POINTS, QUADS), {}),
    "unwelded": (unwelded(), {}),
    "downward": ((POINTS, FACES[:, ::-1]), {}),
    "mixed winding, in any order": (shuffled(), {}),
    "duplicates": ((POINTS, np.vstack([FACES, FACES[5:9]])), {}),
    "two-sided": ((POINTS, np.vstack([QUADS, QUADS[:, ::-1]])), {}),
    "zero-area faces": ((POINTS, np.vstack([FACES, [[3, 3, 4], [7, 7, 7], [0, 1, 2]]])), {}),
    "a zero-area face at the origin": (
        together((POINTS, FACES), (np.zeros((3, 3)), [[0, 1, 2]])),
        {},
    ),
    "unused vertices": ((np.vstack([POINTS, [[9e5, 0.0, -50.0]]]), FACES), {}),
    "millimetres": ((1e3 * POINTS, FACES), {"roof__units": "mm"}),
    "feet": ((POINTS / 0.3048, FACES), {"roof__units": "Feet"}),
    "y up": ((POINTS[:, [0, 2, 1]] * [1, 1, -1], FACES), {"roof__up": "Y"}),
    "drawn about the origin": ((POINTS - [0, 0, 6], FACES), {"roof__ground": -6}),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_is_the_clean_file(tmp_path, clean, name):
    mesh, keys = EXPORTS[name]
    assert_same(solved(tmp_path / "roof.obj", *mesh, **KEPT, **keys), clean)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_every_format_is_the_clean_file(tmp_path, clean, suffix):
    assert_same(solved(tmp_path / f"ROOF{suffix.upper()}", POINTS, QUADS, **KEPT), clean)


def test_single_precision_changes_only_the_last_digits(tmp_path, clean):
    path = write_mesh(tmp_path / "roof.stl", *shuffled(), binary=True)
    assert_same(solved(path, **KEPT), clean, metres=1e-5)


def test_seams_that_miss_by_a_cad_tolerance_are_closed(tmp_path, clean):
    points, faces = unwelded()
    points = points + np.random.default_rng(0).uniform(-2e-4, 2e-4, points.shape)
    model, record = solved(tmp_path / "roof.obj", points, faces, **KEPT)
    assert len(model.surface.rim_edges) == 32
    assert record.max_displacement == pytest.approx(clean[1].max_displacement, rel=1e-3)


@pytest.mark.parametrize("keys", [KEPT, {"roof__element_size": 1.2}], ids=["kept", "remeshed"])
def test_site_coordinates_are_kept_and_change_nothing(tmp_path, keys):
    near = solved(tmp_path / "near.obj", POINTS, FACES, **keys)
    far = solved(tmp_path / "far.obj", POINTS + SITE, FACES, roof__ground=SITE[2], **keys)
    assert_same(far, near, shift=SITE * [1, 1, 0])


def fan():
    """Slivers that radiate from a point near a corner."""
    points = grid(60)[0]
    rim = np.r_[0:60, 60 : 61 * 60 : 61, 61 * 61 - 1 : 61 * 60 : -1, 61 * 60 : 0 : -61]
    return points, np.column_stack([rim, np.roll(rim, -1), np.full(240, 62)])


def panels():
    """Two halves that were meshed apart, so that their nodes miss each other along the seam."""
    (left, few), (right, many) = grid(1, 3), grid(2, 7)
    half, shift = np.array([0.5, 1.0, 1.0]), np.array([3.75, 0.0, 0.0])
    return together((half * left - shift, few), (half * right + shift, many))


def capped():
    """A face with no area is all that joins a long side to two short ones."""
    points = np.vstack([grid(1)[0], [[0.0, 0.0, 6.0]]])
    return points, [[0, 1, 3], [0, 3, 4], [0, 4, 2], [4, 3, 2]]


@pytest.mark.slow
@pytest.mark.parametrize(
    "mesh",
    [grid(1), grid(1, 400), fan(), panels(), capped()],
    ids=["two triangles", "strips", "a fan", "T-junctions", "a cap"],
)
def test_a_cad_surface_is_meshed_anew(tmp_path, mesh):
    """Kratos Multiphysics 10.4.4 gives 0.5846 m, and 16.33 and 13.56 kN/m at the centre."""
    model, record = solved(tmp_path / "roof.obj", *mesh)
    centre = np.linalg.norm(model.surface.centres[:, :2], axis=1).argmin()
    assert model.imported.is_remeshed
    assert model.imported.warnings == []
    assert model.surface.area == pytest.approx(225.0, rel=1e-9)
    assert record.max_displacement == pytest.approx(0.5846, rel=0.005)
    assert record.stress[centre, :2] == pytest.approx([16.33e3, 13.56e3], rel=0.01)


def test_a_sound_mesh_is_kept_unless_another_size_is_asked_for(tmp_path):
    path = write_mesh(tmp_path / "roof.obj", *grid(20))

    def triangles(**keys):
        return len(build_model(read_case("mono-fixed", keys_for(path, **keys))).surface.triangles)

    assert triangles() == triangles(roof__element_size=0.75) == 800
    equilateral = 225.0 / (0.25 * np.sqrt(3.0))
    assert triangles(roof__element_size=1.0) == pytest.approx(equilateral, rel=0.1)
    assert triangles(roof__remesh=True) == pytest.approx(4.0 * equilateral, rel=0.1)
