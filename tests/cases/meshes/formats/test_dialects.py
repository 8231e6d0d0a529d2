"""The ways in which programs write each format, apart from DXF."""

import base64
import struct
import zlib

import meshio
import numpy as np
import pytest

from cases.errors import CaseError
from cases.meshes.formats import read_drawing
from tests.mesh_files import write_mesh

SQUARE = [[0, 0, 0], [2, 0, 0], [2, 2, 1], [0, 2, 0]]
ROWS = "0 0 0\n2 0 0\n2 2 1\n0 2 0\n"
VERTICES = "".join(f"v {row}\n" for row in ROWS.splitlines())
NODES = "*Node\n1, 0., 0.\n2, 2.D0, , 0.\n3, 2., 2., 1.\n4, 0., 2., 0., 0., 0., 1.\n"
GRIDS = "GRID,1\nGRID,2,,2.\nGRID,3,,2.,2.,1.\n"
VTK = "# vtk DataFile Version 4.2\n\nASCII\nDATASET {}\nPOINTS 4 float\n" + ROWS
FACET = (
    "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 2 2 1\nendloop\nendfacet\n"
)


@pytest.fixture
def read(tmp_path):
    def read(suffix, content):
        path = tmp_path / f"roof{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode("cp1252"))
        return read_drawing(path)

    return read


def lines_of(drawing):
    return {name: segments.tolist() for name, segments in drawing.lines.items()}


def test_obj_statements(read):
    drawing = read(
        ".obj",
        "# File units = inches\n# C:\\Dächer\\\nmtllib lost.mtl\n"
        "v 0 0 0 1\nv 2 0 0 0.5 0.5 0.5\nv\t2 2 \\\n 1 # apex\nvt 0 0\nvn 0 0 1\nusemtl a\\\n"
        "f -3/1 -2/1 -1/1\nv 0 2 0\ns off\nf 1//1 3//1 \\\n-1//1\nf 1/1/1 2/1/1 3/1/1 4/1/1\n"
        "l 1 2\ng Kehle Süd\nl 1/1 2/1 -1/1\no Group#1\n"
        "cstype bspline\ndeg 1\ncurv 0 1 2 4\nparm u 0 0 1 1\nend\n"
        "g other\ndeg 2\ncurv 0 1 1 2 3\nend\nl 3 4\n",
    )
    assert drawing.points.tolist() == SQUARE
    assert drawing.triangles.tolist() == [[0, 1, 2], [0, 2, 3]]
    assert drawing.quads.tolist() == [[0, 1, 2, 3]]
    assert lines_of(drawing) == {
        "": [[0, 1]],
        "Kehle Süd": [[0, 1], [1, 3], [1, 3]],
        "Group#1": [[1, 3]],
        "other": [[2, 3]],
    }
    assert drawing.units == "in"
    assert drawing.notes == (
        "Left out 1 of the file's NURBS curves: only polylines are read as lines.",
    )


def test_decimal_commas_that_can_mean_nothing_else(read):
    drawing = read(".obj", "v 0 0 0\nv 1,500 0 0\nv 0 2,25 -1,0e-1\nf 1 2 3")
    assert drawing.points.tolist() == [[0, 0, 0], [1.5, 0, 0], [0, 2.25, -0.1]]


def test_several_solids_in_any_letter_case(read):
    drawing = read(".stl", f"solid a\n{FACET}endsolid a\n\n" + f"solid\n{FACET}end solid".upper())
    assert drawing.points[drawing.triangles].tolist() == [SQUARE[:3]] * 2


@pytest.mark.parametrize(("form", "order"), [("ascii", ""), ("binary_big_endian", ">")])
def test_ply_with_colours_and_other_properties(read, form, order):
    header = (
        f"ply\nformat {form} 1.0\ncomment Süd\nelement material 1\nproperty float shine\n"
        "element vertex 4\nproperty uchar red\nproperty float x\nproperty float y\n"
        "property float z\nelement face 2\nproperty list uchar float texcoord\n"
        "property list uint8 uint32 vertex_index\nproperty short flags\nend_header\n"
    )
    rows = [("f", [1]), *(("B3f", [255, *point]) for point in SQUARE)]
    rows += [("B2fB3Ih", [2, 0, 1, 3, 0, 1, 2, 9]), ("BB4Ih", [0, 4, 0, 1, 2, 3, 9])]
    body = [
        struct.pack(order + layout, *row) if order else f"{' '.join(map(str, row))}\n".encode()
        for layout, row in rows
    ]
    drawing = read(".ply", header.encode() + b"".join(body))
    assert drawing.points.tolist() == SQUARE
    assert (drawing.triangles.tolist(), drawing.quads.tolist()) == ([[0, 1, 2]], [[0, 1, 2, 3]])
    assert drawing.rounding[0] == (2.0**-22 if order else 0)


def test_vtk_as_paraview_writes_it(read):
    drawing = read(
        ".vtk",
        "# vtk DataFile Version 5.1\nvtk output\nASCII\nDATASET POLYDATA\n"
        "FIELD FieldData 1\nTIME 1 1 double\n0.5\nPOINTS 4 float\n0 0 0 2 0 0 2 2 1\n0 2 0\n\n"
        "METADATA\nINFORMATION 1\nNAME L2_NORM_RANGE LOCATION vtkDataArray\nDATA 2 0 3\n\n"
        "LINES 2 3\nOFFSETS vtktypeint64\n0 3\nCONNECTIVITY vtktypeint64\n0 1 2\n"
        "TRIANGLE_STRIPS 2 4\nOFFSETS vtktypeint64\n0 4\nCONNECTIVITY vtktypeint64\n0 1 3 2\n"
        "POINT_DATA 4\nSCALARS p float\n",
    )
    assert drawing.points.tolist() == SQUARE
    assert drawing.triangles.tolist() == [[0, 1, 3], [3, 1, 2]]
    assert lines_of(drawing) == {"": [[0, 1], [1, 2]]}


@pytest.mark.parametrize(
    ("suffix", "form", "options"),
    [
        *((".vtk", form, {"binary": binary}) for form in ("vtk", "vtk42") for binary in (0, 1)),
        (".vtu", "vtu", {"compression": "zlib", "header_type": "UInt64"}),
        (".vtu", "vtu", {"compression": "lzma"}),
        (".msh", "gmsh22", {"binary": True}),
    ],
)
def test_second_order_cells_from_meshio(tmp_path, suffix, form, options):
    points = np.random.default_rng(0).integers(0, 99, (9, 3)).astype(float)
    cells = {"triangle6": [range(3, 9)], "quad8": [range(8)], "line3": [[5, 7, 6]]}
    mesh = meshio.Mesh(points, [(kind, np.array(rows, "i4")) for kind, rows in cells.items()])
    meshio.write(tmp_path / f"a{suffix}", mesh, form, **options)
    drawing = read_drawing(tmp_path / f"a{suffix}")
    assert np.array_equal(drawing.points, points)
    assert (drawing.triangles.tolist(), drawing.quads.tolist()) == ([[3, 4, 5]], [[0, 1, 2, 3]])
    assert lines_of(drawing) == {"": [[5, 7]]}


def appended(encoding, padding=b""):
    """Two pieces of polygonal data that share their compressed arrays."""
    blob, tags = b"", []
    arrays = [("Float32", "Points", SQUARE), ("Int32", "connectivity", [0, 1, 2, 3])]
    for kind, name, values in [*arrays, ("Int32", "offsets", [4])]:
        tags += [f'<DataArray type="{kind}" Name="{name}" format="appended" offset="{len(blob)}"/>']
        data = np.array(values, kind.lower()).tobytes()
        packed = zlib.compress(data + padding)
        parts = [struct.pack("<4I", 1, len(data), len(data), len(packed)), packed]
        blob += b"".join(parts if encoding == "raw" else map(base64.b64encode, parts))
    piece = '<Piece NumberOfPoints="4" NumberOfPolys="1"><Points>{}</Points><Polys>{}{}</Polys>'
    head = '<VTKFile type="PolyData" compressor="vtkZLibDataCompressor"><PolyData>'
    head += (
        f"{piece.format(*tags)}</Piece>" * 2 + f'</PolyData><AppendedData encoding="{encoding}">'
    )
    return head.encode() + b"\n _" + blob + b"\n</AppendedData></VTKFile>"


@pytest.mark.parametrize("encoding", ["raw", "base64"])
def test_appended_data_in_pieces(read, encoding):
    drawing = read(".vtp", appended(encoding))
    assert drawing.points.tolist() == SQUARE * 2
    assert drawing.quads.tolist() == [[0, 1, 2, 3], [4, 5, 6, 7]]
    with pytest.raises(CaseError, match="does not fit its count"):
        read(".vtp", appended(encoding, padding=bytes(1_000_000)))


@pytest.mark.parametrize("binary", [False, True])
def test_gmsh_4_names_lines_by_their_physical_groups(read, binary):
    def rows(*rows):
        if binary:
            return b"".join(struct.pack(f"<{layout}", *row) for layout, *row in rows) + b"\n"
        return "".join(" ".join(map(str, row)) + "\n" for _, *row in rows).encode()

    sections = {
        "MeshFormat": b"4.1 1 8\n" + rows(("i", 1)) if binary else b"4.1 0 8\n",
        "PhysicalNames": b'2\n1 7 "main ridge"\n2 8 "roof"\n',
        "Entities": rows(("4Q", 0, 1, 0, 0), ("i6dQ2iQ", 3, *[0] * 6, 2, 7, 8, 0)),
        "Nodes": rows(("4Q", 1, 4, 10, 40), ("3iQ", 2, 1, 1, 4), ("4Q", 40, 30, 20, 10))[:-1]
        + (b"" if binary else b"\n")
        + rows(*(("5d", *point, 0.5, 0.5) for point in SQUARE)),
        "Elements": rows(
            ("4Q", 2, 2, 1, 2),
            *(("3iQ", 1, 3, 1, 1), ("3Q", 1, 40, 20)),
            *(("3iQ", 2, 1, 3, 1), ("5Q", 2, 40, 30, 20, 10)),
        ),
        "NodeData": b"anything\n",
    }
    parts = (f"${k}\n".encode() + body + f"$End{k}\n".encode() for k, body in sections.items())
    drawing = read(".msh", b"".join(parts))
    assert drawing.points[drawing.quads].tolist() == [SQUARE]
    assert lines_of(drawing) == {"main ridge": [[0, 2]], "8": [[0, 2]]}


def test_abaqus_instances_are_shifted_and_then_turned(read):
    drawing = read(
        ".inp",
        f"*Heading\n** a comment\n*Part, name=Bay\n{NODES}"
        "*ELEMENT,\n TYPE=M3D8R\n1, 1, 2, 3, 4,\n1, 2, 3, 4\n"
        "*Element, type=T3D3\n5, 1, 2, 3\n*Element, type=B31\n6, 2, 4, 1\n"
        "*Elset, elset=_PickedSet2, internal\n5, 6\n*Elset, elset=Ridge, generate\n1, 6, 4\n"
        "*End Part\n*Part, name=Spare\n*End Part\n*Assembly, name=A\n"
        "*Instance, name=Bay-1, part=BAY\n*End Instance\n"
        "*Instance, name=Bay-2, part=Bay\n10., 0., 5.\n"
        "10., 1., 0., 10., 1., 1., 90.\n*End Instance\n"
        '*Elset, elset="Valley, east", instance=Bay-2\n6,\n*Elset, elset=One\nBay-1.Ridge\n'
        "*End Assembly\n*Step\n*Node Output\nU\n*Element Output\nS\n",
    )
    turned = [[11, 1, 5], [11, 3, 5], [9, 3, 6], [9, 1, 5]]
    assert drawing.points[drawing.quads].tolist() == [SQUARE, turned]
    assert lines_of(drawing) == {
        "Ridge": [[0, 2], [4, 6]],
        "One": [[0, 2]],
        "": [[1, 3]],
        "Valley, east": [[5, 7]],
    }
    assert drawing.notes == ("Left out the part 'spare', which has no instance.",)


def test_abaqus_local_systems_hold_until_the_next(read):
    drawing = read(
        ".inp",
        "*System\n1,1,1, 1,5,1\n1,1,9\n*Node\n1, 1., 2., 3.\n*System\n0,0,7\n*Node\n2, 1., 2., 3.\n"
        "*System\n*Node\n3, 1., 2., 3.\n*Element, type=STRI3\n1, 1, 2, 3\n",
    )
    assert drawing.points.tolist() == [[4, 2, 3], [1, 2, 10], [1, 2, 3]]


def test_nastran_fields(read):
    drawing = read(
        ".nas",
        "SOL 101\nCEND\nTITLE = GRID, roof\nBEGIN BULK\n$ Süd\n"
        "CQUAD8         1       1      10      20      30      40      10      20+A\n"
        "+A            30      40\n"
        "GRID          10       01.5000+3-2.500-1   1.D+1       0 $ packed\n"
        "GRID*                 20                             1.0             2.0*B\n"
        "*B                   3.0\n"
        "grid\t30\t\t.5\t\t-7.E0\nGRID*,40,,4.,5.,+\n*,6.\n"
        "CBAR,2,12,10,20,0.,0.,1.\nCROD,3,,20,30\nCONROD,4,30,40,1\nCELAS2,5,1.,10,1\n"
        "ENDDATA 58e5da0d\nCTRIA3,6,1,10,20,30\n",
    )
    assert drawing.points.tolist() == [[1500, -0.25, 10], [1, 2, 3], [0.5, 0, -7], [4, 5, 6]]
    assert (drawing.quads.tolist(), len(drawing.triangles)) == ([[0, 1, 2, 3]], 0)
    assert lines_of(drawing) == {"12": [[0, 1]], "3": [[1, 2]], "": [[2, 3]]}
    assert drawing.notes == ("Left out 1 of the file's CELAS2 cards.",)


@pytest.mark.parametrize("card", ["CQUAD", "CQUAD9"])
def test_nastran_nine_node_quadrilaterals(read, card):
    places = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
    grids = "".join(f"GRID,{n},,{x}.,{y}.,3.\n" for n, (x, y) in enumerate(places, start=1))
    drawing = read(".bdf", f"{grids}{card},1,1,1,2,3,4,5,6\n,7,8,9\n")
    assert drawing.points[drawing.quads].tolist() == [[[0, 0, 3], [2, 0, 3], [2, 2, 3], [0, 2, 3]]]


def test_nastran_coordinate_systems(read):
    drawing = read(
        ".bdf",
        "CORD2R,1,,10.,0.,0.,10.,0.,1.\n,10.,1.,0.\n"  # x along the basic y
        "CORD2C,2,1,0.,0.,5.,0.,0.,6.,+\n+,1.,0.,5.\nCORD2S,3,,0.,0.,0.,0.,0.,1.\n,1.\nGRDSET,,1\n"
        "GRID,1,,1.,2.,3.\nGRID,2,2,2.,90.,1.\nGRID,3,3,2.,60.,90.\nGRID,4,0,1.,2.,3.\n"
        "CQUAD4,1,1,1,2,3,4\nENDDATA\n",
    )
    expected = [[8, 1, 3], [8, 0, 6], [0, 3**0.5, 1], [1, 2, 3]]
    np.testing.assert_allclose(drawing.points, expected, atol=1e-12)


@pytest.mark.parametrize(
    ("suffix", "text", "words"),
    [
        (".obj", VERTICES + "f 1 2 3\nsurf 0 1 0 1 1 2 3 4", "line 6: it holds a NURBS surface"),
        (".obj", VERTICES + "f 1 2 3\nf 1 2", "line 6: a face has 2 corners"),
        (".obj", VERTICES + "f 0 1 2", "line 5: a face or line uses point 0"),
        (".obj", VERTICES + "f -5 1 2", "line 5: vertex -5"),
        (".obj", VERTICES + "f 1 2 3\nff 1 3 4", "line 6: 'ff 1 3 4' is not an OBJ statement"),
        (".obj", VERTICES + "f 1 2 3 \\", "line 5: it ends in a continued line"),
        (".obj", VERTICES + "f" + " 1" * 2001, "limit of 2,000 corners"),
        (".obj", "v 0 0 0\nv 1,500 0 0\nv 0 2,250 0\nf 1 2 3", "line 2: the comma in 1,500"),
        (".obj", "v 0 0 0.5\nv 1,5 0 0\nv 0 2 0\nf 1 2 3", "line 2: the comma in 1,5"),
        (".stl", f"solid\n{FACET.replace('vertex 0 0 0', '')}endsolid", "line 8: a facet has 2"),
        (".vtk", VTK.format("STRUCTURED_GRID"), "Extract Surface"),
        (
            ".vtk",
            VTK.format("UNSTRUCTURED_GRID") + "CELLS 1 5 \n4 0 1 2 3\nCELL_TYPES 1\n10",
            "volume",
        ),
        (
            ".vtk",
            VTK.format("UNSTRUCTURED_GRID") + "CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n5",
            "4 points",
        ),
        (".vtk", VTK.format("POLYDATA") + "POLYGONS 1 8\n3 0 1 2\n3 0 2 3", "do not fit"),
        (".msh", "$MeshFormat\n4 0 8\n$EndMeshFormat", "version 4.1 or 2.2"),
        (".msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Elements\n1\n1 4 0 1 2 3 4", "volume"),
        (".inp", NODES + "*Element, type=C3D4\n1, 1, 2, 3, 4", "line 6: it is a volume mesh"),
        (".inp", NODES + "*Element, type=U1\n1, 1, 2, 3", "line 6: elements of type 'U1'"),
        (".inp", NODES + "*Include, input=more.inp", r"line 6: this \*INCLUDE"),
        (".inp", "*Node, system=C\n1, 1., 90., 0.", r"line 1: this \*NODE"),
        (".inp", "*Node\n1, 0,5, 1,5, 2,0", "line 2: .*point for decimals"),
        (".inp", NODES + NODES, "node 1 twice"),
        (".inp", "*Part, name=A\n" + NODES, r"without \*End Part"),
        (".bdf", GRIDS + "CTETRA,1,1,1,2,3,4", "line 4: it is a volume mesh"),
        (".bdf", GRIDS + "CQUADX,1,1,1,2,3,4", "line 4: elements CQUADX"),
        (".bdf", GRIDS + "INCLUDE 'more.bdf'", "line 4: .*cannot be followed"),
        (".bdf", GRIDS + "GRID,4,5,1.", "coordinate system 5 is not"),
        (".bdf", GRIDS + "GRID,4,,0,5,1,5,2,0", "line 4: .*not commas"),
        (".bdf", GRIDS + "GRID 4 0 1. 2. 3.", "line 4: .*not a Nastran card"),
        (".bdf", GRIDS + "        CTRIA3  1", "line 4: a card is indented"),
        (".bdf", "GRID*,1,,1.,2.\n" + GRIDS, "line 1: .*lacks its second line"),
        (".bdf", "GRID,1,1\nCORD2R,1,1,0.,0.,0.,0.,0.,1.\n,1.", "line 2: .*through itself"),
    ],
    ids=lambda value: value[-24:],
)
def test_refusals(read, suffix, text, words):
    with pytest.raises(CaseError, match=f"^roof{suffix}.*{words}"):
        read(suffix, text)


def test_ply_with_more_faces_than_it_counts(read, tmp_path):
    text = write_mesh(tmp_path / "a.ply", SQUARE, [[0, 1, 2], [0, 2, 3]]).read_text()
    with pytest.raises(CaseError, match="more than its header counts"):
        read(".ply", text.replace("face 2", "face 1"))


@pytest.mark.parametrize(
    ("usual", "written"),
    [
        ("ply\n", "PLY\n"),
        ("\n", " \n"),
        ("ascii 1.0", "ascii 1"),
        ("element vertex", "Created by a scanner\nelement vertex"),
        ("uchar int", "uchar int64"),
    ],
)
def test_ply_headers_that_stray_from_the_standard(read, tmp_path, usual, written):
    text = write_mesh(tmp_path / "a.ply", SQUARE, [[0, 1, 2]]).read_text()
    drawing = read(".ply", text.replace(usual, written))
    assert drawing.points[drawing.triangles].tolist() == [SQUARE[:3]]
