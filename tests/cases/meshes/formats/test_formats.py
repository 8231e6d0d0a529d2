"""What holds for every format: round trips, limits, rounding, polygons and damaged files."""

import os
import random
import struct
import subprocess
import sys

import numpy as np
import pytest

from cases.errors import CaseError
from cases.meshes import formats
from cases.meshes.formats import read_drawing
from cases.meshes.formats.common import sketch
from tests.mesh_files import BINARY_SUFFIXES, SUFFIXES, write_mesh

POINTS = np.random.default_rng(1).uniform(-9, 9, (6, 3)) * [1, 1, 1e-6]
TRIANGLES, QUADS = [[0, 1, 2], [2, 1, 5]], [[0, 1, 4, 3], [5, 4, 1, 2]]
LINES = {"7": [[0, 4], [4, 5]], "8": [[2, 3]]}
FORMS = [(suffix, False) for suffix in SUFFIXES] + [(suffix, True) for suffix in BINARY_SUFFIXES]


def sample(folder, suffix, binary=False, faces=TRIANGLES):
    lines = None if suffix == ".stl" else LINES
    return write_mesh(folder / f"roof{suffix.upper()}", POINTS, faces, lines, binary)


def obj(folder, points, face, form="{!r}"):
    rows = ["v " + " ".join(map(form.format, point)) for point in np.asarray(points).tolist()]
    path = folder / "roof.obj"
    path.write_text("\n".join([*rows, *(f"f {' '.join(map(str, row))}" for row in face)]))
    return read_drawing(path)


@pytest.mark.parametrize(("suffix", "binary"), FORMS)
def test_triangles_come_back_in_their_order_and_winding(tmp_path, suffix, binary):
    drawing = read_drawing(sample(tmp_path, suffix, binary))
    exact = POINTS.astype(np.float32) if (suffix, binary) == (".stl", True) else POINTS
    assert np.array_equal(drawing.points[drawing.triangles], exact[TRIANGLES])
    assert (drawing.quads.shape, drawing.notes, drawing.units) == ((0, 4), (), None)


@pytest.mark.parametrize(("suffix", "binary"), [form for form in FORMS if form[0] != ".stl"])
def test_quads_and_lines_come_back(tmp_path, suffix, binary):
    drawing = read_drawing(sample(tmp_path, suffix, binary, QUADS))
    assert np.array_equal(drawing.points[drawing.quads], POINTS[QUADS])
    named = {"": LINES["7"] + LINES["8"]} if suffix in (".ply", ".vtk", ".vtu") else LINES
    assert list(drawing.lines) == list(named)
    for name, segments in named.items():
        assert np.array_equal(drawing.points[drawing.lines[name]], POINTS[segments])


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    ("encoding", "end"),
    [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-le", "\n"), ("ascii", "\r")],
)
def test_however_an_editor_saved_it(tmp_path, suffix, encoding, end):
    path = sample(tmp_path, suffix)
    path.write_bytes(path.read_text().replace("\n", end).encode(encoding))
    drawing = read_drawing(path)
    assert np.array_equal(drawing.points[drawing.triangles], POINTS[TRIANGLES])


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("junk", ["nan", "1e999", "1_0", "1.#QNAN"])
def test_a_coordinate_that_is_no_number_is_refused_with_its_line(tmp_path, suffix, junk):
    path = sample(tmp_path, suffix)
    text, word = path.read_text(), str(POINTS[1, 0].item())
    path.write_text(text.replace(word, junk))
    # In DXF, the line is the entity's.
    line = text[: text.index("3DFACE" if suffix == ".dxf" else word)].count("\n") + 1
    with pytest.raises(CaseError, match=rf"^{path.name}, line {line}: .*finite number"):
        read_drawing(path)


@pytest.mark.parametrize(("suffix", "binary"), [f for f in FORMS if f[0] not in (".stl", ".dxf")])
def test_a_face_on_a_missing_point_is_refused(tmp_path, suffix, binary):
    with pytest.raises(CaseError, match=r"point [67], which the file does not hold"):
        read_drawing(sample(tmp_path, suffix, binary, [[0, 1, 6]]))


@pytest.mark.parametrize(("suffix", "binary"), FORMS)
def test_a_file_cut_short_is_refused_where_its_format_can_tell(tmp_path, suffix, binary):
    path = write_mesh(tmp_path / f"roof{suffix}", POINTS, TRIANGLES * 4, binary=binary)
    data = path.read_bytes()
    for length in range(0, len(data) - 16, 23):
        path.write_bytes(data[:length])
        try:
            notes = read_drawing(path).notes
        except CaseError:
            continue
        assert suffix in (".obj", ".inp") or "cut short" in notes[-1]


@pytest.mark.parametrize(("suffix", "binary"), FORMS)
def test_changed_bytes_give_a_sound_drawing_or_a_message(tmp_path, capfd, suffix, binary):
    path, chance = sample(tmp_path, suffix, binary), random.Random(2)
    data, messages = path.read_bytes(), []
    for _ in range(80):
        at, patch = (
            chance.randrange(len(data)),
            chance.choice([b"", b"-", b"9" * 20, b"\xff", b"\n"]),
        )
        path.write_bytes(data[:at] + patch + data[at + 1 :])
        try:
            drawing = read_drawing(path)
        except CaseError as error:
            messages.append(str(error))
        else:
            assert np.isfinite(drawing.points[drawing.triangles]).all()
    assert messages
    assert all(message.startswith(path.name) for message in messages)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.3dm", b"x", "In Rhino, run Mesh"),
        ("a.SKP", b"x", "In SketchUp, export"),
        ("a.step", b"x", "CAD surfaces, not a mesh"),
        ("a.txt", b"x", r"Export the mesh as \.obj, \.stl"),
        ("a.obj", b"", "empty"),
        ("a.obj", b"PK\3\4\0\0\1", "not a text file"),
        ("a.stl", b"version https://git-lfs", "Git LFS"),
        ("a.dxf", b"AC1032\0\0\0\1", "DWG"),
        ("a.obj", b"v 0 0 0\nv 1 0 0\nl 1 2", "lines but no faces"),
        ("a.msh", b'(0 "Fluent")', "ANSYS"),
        *((f"a{suffix}", b"<html>Sign in</html>\n", "") for suffix in SUFFIXES),
    ],
)
def test_what_is_no_surface_mesh(tmp_path, name, data, words):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(CaseError, match=f"^{name}.*{words}"):
        read_drawing(tmp_path / name)


def test_a_missing_file_a_folder_and_a_huge_file(tmp_path):
    (tmp_path / "folder.obj").mkdir()
    with (tmp_path / "huge.obj").open("wb") as file:
        file.truncate(formats.MAX_BYTES + 1)
    for name, words in {"lost": "No such file", "folder": "not a file", "huge": "limit"}.items():
        with pytest.raises(CaseError, match=rf"^{name}\.obj: .*{words}"):
            read_drawing(tmp_path / f"{name}.obj")


@pytest.mark.parametrize(("suffix", "binary"), FORMS)
def test_the_limit_on_faces(tmp_path, monkeypatch, suffix, binary):
    monkeypatch.setattr(sketch, "MAX_FACES", 1)
    with pytest.raises(CaseError, match="limit of 1 faces"):
        read_drawing(sample(tmp_path, suffix, binary))


@pytest.mark.parametrize(
    ("suffix", "count", "claim"),
    [
        (".ply", b"vertex 6", b"vertex 9000000000"),
        (".vtk", b"POINTS 6", b"POINTS 9000000000"),
        (".vtk", b"POLYGONS 2 8", b"POLYGONS 2 9000000000"),
        (".vtu", b'Points="6"', b'Points="9000000000"'),
        (".msh", b"$Nodes\n6", b"$Nodes\n9000000000"),
    ],
)
def test_a_huge_count_is_refused_before_it_is_believed(tmp_path, suffix, count, claim):
    path = sample(tmp_path, suffix, binary=True)
    path.write_bytes(path.read_bytes().replace(count, claim))
    with pytest.raises(CaseError, match="over the limit"):
        read_drawing(path)


def test_binary_stl_with_a_wrong_count_or_no_number(tmp_path):
    path = sample(tmp_path, ".stl", binary=True)
    data = path.read_bytes()
    for at, patch, words in [
        (80, struct.pack("<I", 1), "claims 1 triangles but has the length of 2"),
        (80, struct.pack("<I", 4_000_000_000), "cut short"),
        (96, struct.pack("<f", np.nan), "not a finite number"),
    ]:
        path.write_bytes(data[:at] + patch + data[at + 4 :])
        with pytest.raises(CaseError, match=words):
            read_drawing(path)


def test_reading_writes_nothing_under_the_home_folder(tmp_path):
    (home := tmp_path / "home").mkdir()
    paths = [sample(tmp_path, suffix) for suffix in SUFFIXES]
    code = "import sys, pathlib, cases.meshes.formats as f\n"
    code += "for name in sys.argv[1:]: f.read_drawing(pathlib.Path(name))"
    keys = {key: value for key, value in os.environ.items() if not key.startswith("XDG")}
    subprocess.run([sys.executable, "-c", code, *paths], env=keys | {"HOME": home}, check=True)
    assert not list(home.iterdir())


FAR = np.array([500_000, 5_000_000, 0])
SITE = np.random.default_rng(3).uniform(1, 9, (30, 3)) + FAR
GRID = np.array([[x / 4, y / 10, x / 8] for x in range(12) for y in range(5)])
ROUND = [[500_000, 0, 7.5], [500_015, 0, 6.25], [500_015, 15, 3.125]]


@pytest.mark.parametrize(
    ("points", "form", "step"),
    [
        (SITE, "{:e}", [0.1, 1, 1e-6]),
        (ROUND, "{:e}", [0.1, 1e-5, 1e-6]),
        (SITE, "{:g}", [1, 10, 1e-5]),
        (SITE * [1, 1, 0], "{:g}", [1, 10, 0]),
        (SITE, "{:.8g}", [0.01, 0.1, 1e-7]),
        (SITE, "{:.6f}", [1e-6] * 3),
        (ROUND, "{:.6f}", [1e-6] * 3),
        (SITE.round(3), "{!r}", [1e-3] * 3),
        (np.float32(SITE * [1, 0, 1]), "{:.6f}", [1 / 32, 1e-6, 1e-6]),
        (np.float32(SITE), "{!r}", [1 / 32, 0.5, 2.0**-20]),
        (ROUND, "{:g}", [0, 0, 0]),
        (ROUND, "{!r}", [0, 0, 0]),
        (GRID, "{!r}", [0, 0, 0]),
        (GRID + FAR, "{!r}", [0, 0, 0]),
        (GRID.round(), "{:.1f}", [0, 0, 0]),
    ],
)
def test_rounding_of_text(tmp_path, points, form, step):
    faces = np.arange(1, len(points) + 1).reshape(-1, 3)
    assert obj(tmp_path, points, faces, form).rounding == pytest.approx(step, rel=1e-9, abs=0)


def test_rounding_ignores_a_far_point_that_no_face_uses(tmp_path):
    drawing = obj(tmp_path, [*(np.eye(3) * 2), [5e6] * 3], [[1, 2, 3]], "{:e}")
    assert drawing.rounding == pytest.approx([1e-6] * 3)


@pytest.mark.parametrize(("suffix", "step"), [(".stl", [1 / 32, 0.5, 2.0**-20]), (".ply", [0] * 3)])
def test_rounding_of_binary_files(tmp_path, suffix, step):
    path = write_mesh(tmp_path / f"a{suffix}", SITE, np.arange(30).reshape(-1, 3), binary=True)
    assert read_drawing(path).rounding.tolist() == step


OUTLINES = {
    "hexagon": ([(0, 0), (2, 0), (3, 1), (2, 2), (0, 2), (-1, 1)], 6),
    "ell": ([(2, 1), (1, 1), (1, 2), (0, 2), (0, 0), (2, 0)], 3),
    "corners along a side": ([(0, 0), (1, 0), (2, 0), (3, 0), (3, 1), (0, 1)], 3),
    "comb": (
        [(0, 0), (5, 0), (5, 3), (4, 3), (4, 1), (3, 1), (3, 3), (2, 3), (2, 1), (1, 1), (0, 3)],
        10,
    ),
    "hole": ([(0, 0), (3, 0), (3, 3), (0, 3), (0, 0), (1, 1), (1, 2), (2, 2), (2, 1), (1, 1)], 8),
}


@pytest.mark.parametrize("name", OUTLINES)
def test_a_polygon_is_covered_once_by_triangles_wound_its_way(tmp_path, name):
    outline, area = OUTLINES[name]
    axes = np.array([[2, 1, 2], [1, 2, -2]]) / 3
    for start in range(len(outline)):
        points = np.roll(outline, start, axis=0) @ axes + [500_000, 0, 0]
        drawing = obj(tmp_path, points, [range(1, len(points) + 1)], "{:.6f}")
        a, b, c = drawing.points[drawing.triangles].transpose(1, 0, 2)
        areas = np.cross(b - a, c - a) @ np.cross(*axes) / 2
        assert len(areas) == len(outline) - 2
        assert areas.min() > 0.4  # the least triangle on whole numbers has an area of 1/2
        assert areas.sum() == pytest.approx(area, rel=1e-5)


def test_a_polygon_without_area_passes_and_one_that_crosses_itself_does_not(tmp_path):
    assert len(obj(tmp_path, [[x, x, 0] for x in range(5)], [range(1, 6)]).triangles) == 3
    bow = [[0, 0, 0], [2, 2, 0], [2, 1, 0], [2, 0, 0], [0, 2, 0]]
    with pytest.raises(CaseError, match="line 6: a polygon crosses itself"):
        obj(tmp_path, bow, [range(1, 6)])
