"""DXF as ezdxf writes it, and blocks where ezdxf places them."""

import ezdxf
import numpy as np
import pytest
from ezdxf.disassemble import recursive_decompose
from ezdxf.render import MeshBuilder

from cases.errors import CaseError
from cases.meshes.formats import read_drawing

SQUARE = [[0, 0, 0], [2, 0, 0], [2, 2, 1], [0, 2, 0]]


@pytest.fixture
def read(tmp_path):
    def read(document, form="asc"):
        document.saveas(tmp_path / "roof.dxf", fmt=form)
        return read_drawing(tmp_path / "roof.dxf")

    return read


@pytest.fixture
def document():
    document = ezdxf.new("R2010", units=ezdxf.units.MM)
    document.modelspace().add_3dface(SQUARE[:3])
    return document


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_faces_and_meshes(read, version, form):
    document, mesh = ezdxf.new(version, units=0), MeshBuilder()
    space = document.modelspace()
    mesh.add_mesh(SQUARE, [[0, 1, 2], [0, 1, 2, 3]])
    mesh.render_3dfaces(space)
    mesh.render_polyface(space)
    (mesh.render_polyface if version == "R12" else mesh.render_mesh)(space)
    grid = space.add_polymesh((2, 2))
    for place, point in zip([(0, 0), (1, 0), (1, 1), (0, 1)], SQUARE, strict=True):
        grid.set_mesh_vertex(place, point)
    space.add_line(SQUARE[0], SQUARE[2], dxfattribs={"layer": "Kehle Süd 谷"})
    space.add_text("not a line")
    document.paperspace().add_3dface(SQUARE)
    drawing = read(document, form)
    assert drawing.points[drawing.triangles].tolist() == [SQUARE[:3]] * 3
    assert drawing.points[drawing.quads].tolist() == [SQUARE] * 4
    assert drawing.points[drawing.lines["Kehle Süd 谷"]].tolist() == [[SQUARE[0], SQUARE[2]]]
    assert (drawing.units, drawing.notes) == (None, ())


def test_a_closed_polygon_mesh_goes_all_the_way_round(read, document):
    document.modelspace().add_polymesh((3, 2)).close(m_close=True)
    assert (read(document).quads - 3).tolist() == [[0, 2, 3, 1], [2, 4, 5, 3], [4, 0, 1, 5]]


def test_polylines_lie_in_their_own_planes(read, document):
    space, plan, facing = document.modelspace(), [(1, 2), (3, 4)], {"extrusion": (1, 0, 0)}
    space.add_lwpolyline(plan, dxfattribs=facing | {"layer": "a", "elevation": 5})
    space.add_polyline2d(plan, dxfattribs=facing | {"layer": "b", "elevation": (0, 0, 5)})
    space.add_polyline3d(SQUARE[:3], close=True, dxfattribs={"layer": "c"})
    space.add_open_spline(SQUARE[:2], degree=1, dxfattribs={"layer": "d"})
    drawing = read(document)
    assert {name: drawing.points[ends].tolist() for name, ends in drawing.lines.items()} == {
        "a": [[[5, 1, 2], [5, 3, 4]]],
        "b": [[[5, 1, 2], [5, 3, 4]]],
        "c": [SQUARE[:2], SQUARE[1:3], [SQUARE[2], SQUARE[0]]],
        "d": [SQUARE[:2]],
    }
    assert drawing.units == "mm"


def test_nested_mirrored_and_arrayed_blocks(read, document):
    bay, row = document.blocks.new("bay", base_point=(1, 2, 3)), document.blocks.new("row")
    bay.add_3dface(SQUARE)
    bay.add_line(*SQUARE[:2])
    row.add_blockref("BAY", (5, 6, 7), {"rotation": 33, "xscale": -1, "extrusion": (1, 2, 3)})
    keys = {"rotation": 70, "extrusion": (0, 0, -1), "layer": "ridge"}
    document.modelspace().add_blockref("row", (9, 0, 1), keys).set_scale(3).grid((2, 3), (40, 50))
    document.blocks.new("never inserted").add_region()
    faces = [e for e in recursive_decompose(document.modelspace()) if e.dxftype() == "3DFACE"]
    expected = np.array([[tuple(corner) for corner in face.wcs_vertices()] for face in faces[1:]])
    drawing = read(document)
    quads = drawing.points[drawing.quads]
    np.testing.assert_allclose(
        quads[quads[:, 0, 0].argsort()], expected[expected[:, 0, 0].argsort()], atol=1e-9
    )
    assert {name: len(ends) for name, ends in drawing.lines.items()} == {"ridge": 6}


def test_what_is_left_out_or_hidden_is_noted(read, document):
    space = document.modelspace()
    space.add_arc((0, 0), 1, 0, 90)
    space.add_lwpolyline([(0, 0, 0.5), (1, 0, 0)], format="xyb")
    space.add_3dface(SQUARE, dxfattribs={"invisible": 1})
    space.add_3dface(SQUARE, dxfattribs={"layer": "Old"})
    document.layers.add("OLD").freeze()
    drawing = read(document)
    assert (len(drawing.quads), drawing.lines) == (1, {})
    for words in (
        "1 of the file's ARC",
        "polylines with arcs",
        "invisible",
        "'Old' is off or frozen",
    ):
        assert sum(words in note for note in drawing.notes) == 1


@pytest.mark.parametrize("kind", ["3DSOLID", "PLANESURFACE", "REGION"])
def test_acis_alone_is_told_how_to_export(tmp_path, kind):
    (tmp_path / "a.dxf").write_text(f"0\nSECTION\n2\nENTITIES\n0\n{kind}\n0\nENDSEC\n0\nEOF\n")
    with pytest.raises(CaseError, match=r"ACIS.*Mesh the roof's surface"):
        read_drawing(tmp_path / "a.dxf")


def test_a_smoothed_mesh_is_not_taken_for_its_cage(read, document):
    mesh = MeshBuilder()
    mesh.add_face(SQUARE)
    mesh.render_mesh(document.modelspace()).dxf.subdivision_levels = 2
    with pytest.raises(CaseError, match=r"line \d+: a mesh is smoothed"):
        read(document)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("lost", "'lost' is missing"),
        ("loop", "'loop' is in itself"),
        ("site", "'site' is another file"),
        ("3", "limit of 2,000,000 faces"),
    ],
)
def test_blocks_that_cannot_be_placed(read, document, name, words):
    document.add_xref_def("site.dwg", "site")
    document.blocks.new("loop").add_blockref("loop", (0, 0))
    document.blocks.new("0").add_3dface(SQUARE)
    for level in range(3):
        insert = document.blocks.new(str(level + 1)).add_blockref(str(level), (0, 0))
        insert.grid((1000, 1000), (1, 1))
    document.modelspace().add_blockref(name, (0, 0))
    with pytest.raises(CaseError, match=words):
        read(document)
