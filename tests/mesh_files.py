"""Writes a mesh in any of the formats that users bring, without the code that reads them."""

import base64
import struct
from pathlib import Path

import numpy as np

SUFFIXES = (".obj", ".stl", ".ply", ".vtk", ".vtu", ".msh", ".inp", ".bdf", ".dxf")
BINARY_SUFFIXES = (".stl", ".ply", ".vtk", ".vtu", ".msh", ".dxf")


def write_mesh(path, points, faces, lines=None, binary=False):
    """Write points (n, 3), faces (m, 3) or (m, 4), and segments (k, 2) by name. Returns the path.

    Coordinates are exact, except in binary STL. STL has no lines, and its quads become triangles.
    PLY, VTK and VTU lose the lines' names. Nastran numbers them: a name that is a number stays,
    and the others are 101, 102, ... by their place.
    """
    path = Path(path)
    suffix = path.suffix.lower()
    assert suffix in BINARY_SUFFIXES or not binary, f"{suffix} has no binary form"
    assert suffix != ".stl" or not lines, "STL has no lines"
    points, faces = np.asarray(points, dtype=float).tolist(), np.asarray(faces).tolist()
    lines = {name: np.asarray(segments).tolist() for name, segments in (lines or {}).items()}
    parts = _WRITERS[suffix](points, faces, lines, binary)
    path.write_bytes(b"".join(p if isinstance(p, bytes) else f"{p}\n".encode() for p in parts))
    return path


def _row(values, between=" "):
    return between.join(map(str, values))


def _from_one(indices):
    return [index + 1 for index in indices]


def _segments(lines):
    return [segment for segments in lines.values() for segment in segments]


def _obj(points, faces, lines, binary):
    yield from (f"v {_row(point)}" for point in points)
    yield from (f"f {_row(_from_one(face))}" for face in faces)
    for name, segments in lines.items():
        yield f"g {name}"
        yield from (f"l {_row(_from_one(segment))}" for segment in segments)


def _stl(points, faces, lines, binary):
    triangles = [(face[0], *face[at : at + 2]) for face in faces for at in range(1, len(face) - 1)]
    if binary:
        yield struct.pack("<80sI", b"solid roof", len(triangles))
        for a, b, c in triangles:
            yield struct.pack("<12fH", 0, 0, 0, *points[a], *points[b], *points[c], 0)
        return
    yield "solid roof"
    for triangle in triangles:
        yield "facet normal 0 0 0\nouter loop"
        yield from (f"vertex {_row(points[corner])}" for corner in triangle)
        yield "endloop\nendfacet"
    yield "endsolid roof"


def _ply(points, faces, lines, binary):
    edges = _segments(lines)
    yield f"ply\nformat {'binary_little_endian' if binary else 'ascii'} 1.0"
    yield f"element vertex {len(points)}"
    yield from (f"property double {axis}" for axis in "xyz")
    yield f"element face {len(faces)}\nproperty list uchar int vertex_indices"
    yield f"element edge {len(edges)}\nproperty int vertex1\nproperty int vertex2\nend_header"
    rows = [("<3d", point) for point in points]
    rows += [(f"<B{len(face)}i", [len(face), *face]) for face in faces]
    rows += [("<2i", edge) for edge in edges]
    yield from (struct.pack(layout, *row) if binary else _row(row) for layout, row in rows)


def _vtk(points, faces, lines, binary):
    def block(rows, kind):
        if not binary:
            return [_row(row) for row in rows]
        return [*(struct.pack(f">{len(row)}{kind}", *row) for row in rows), ""]

    yield f"# vtk DataFile Version 4.2\nroof\n{'BINARY' if binary else 'ASCII'}\nDATASET POLYDATA"
    yield f"POINTS {len(points)} double"
    yield from block(points, "d")
    for section, cells in (("LINES", _segments(lines)), ("POLYGONS", faces)):
        if cells:
            yield f"{section} {len(cells)} {sum(len(cell) + 1 for cell in cells)}"
            yield from block([[len(cell), *cell] for cell in cells], "i")


def _vtu(points, faces, lines, binary):
    def tag(name, kind, values, more=""):
        data = np.asarray(values, dtype=np.dtype(kind.lower()).newbyteorder("<")).ravel()
        packed = base64.b64encode(struct.pack("<I", data.nbytes) + data.tobytes()).decode()
        form, text = ("binary", packed) if binary else ("ascii", _row(data.tolist()))
        return f'<DataArray Name="{name}" type="{kind}" format="{form}"{more}>{text}</DataArray>'

    cells = faces + _segments(lines)
    yield '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" byte_order="LittleEndian">'
    yield f'<UnstructuredGrid><Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(cells)}">'
    yield "<Points>"
    yield tag("Points", "Float64", points, ' NumberOfComponents="3"')
    yield "</Points><Cells>"
    yield tag("connectivity", "Int64", [index for cell in cells for index in cell])
    yield tag("offsets", "Int64", np.cumsum([len(cell) for cell in cells]))
    yield tag("types", "UInt8", [{2: 3, 3: 5, 4: 9}[len(cell)] for cell in cells])
    yield "</Cells></Piece></UnstructuredGrid></VTKFile>"


def _msh(points, faces, lines, binary):
    elements = [(len(face) - 1, 1, face) for face in faces]
    for group, segments in enumerate(lines.values(), 1):
        elements += [(1, group, segment) for segment in segments]
    yield f"$MeshFormat\n2.2 {int(binary)} 8"
    yield struct.pack("<i", 1) + b"\n" if binary else b""
    yield f"$EndMeshFormat\n$PhysicalNames\n{len(lines)}"
    yield from (f'1 {group} "{name}"' for group, name in enumerate(lines, 1))
    yield f"$EndPhysicalNames\n$Nodes\n{len(points)}"
    for label, point in enumerate(points, 1):
        yield struct.pack("<i3d", label, *point) if binary else _row([label, *point])
    yield b"\n" if binary else b""
    yield f"$EndNodes\n$Elements\n{len(elements)}"
    for label, (kind, group, nodes) in enumerate(elements, 1):
        row = [group, group, *_from_one(nodes)]
        packed = struct.pack(f"<{len(row) + 4}i", kind, 1, 2, label, *row)
        yield packed if binary else _row([label, kind, 2, *row])
    yield b"\n" if binary else b""
    yield "$EndElements"


def _inp(points, faces, lines, binary):
    yield "*Heading\nroof\n*Node"
    yield from (_row([label, *point], ", ") for label, point in enumerate(points, 1))
    label, previous = 0, None
    for name, cells in [("fabric", faces), *lines.items()]:
        for cell in cells:
            kind = {2: "T3D2", 3: "M3D3", 4: "M3D4"}[len(cell)]
            if (kind, name) != previous:
                yield f"*Element, type={kind}" + (f', elset="{name}"' if name else "")
            label, previous = label + 1, (kind, name)
            yield _row([label, *_from_one(cell)], ", ")


def _bdf(points, faces, lines, binary):
    yield "BEGIN BULK"
    yield from (f"GRID,{label},,{_row(point, ',')}" for label, point in enumerate(points, 1))
    cells = [(1, face) for face in faces]
    for place, (name, segments) in enumerate(lines.items(), 101):
        cells += [(name if name.isdigit() else place, segment) for segment in segments]
    for label, (group, cell) in enumerate(cells, 1):
        kind = {2: "CROD", 3: "CTRIA3", 4: "CQUAD4"}[len(cell)]
        yield _row([kind, label, group, *_from_one(cell)], ",")
    yield "ENDDATA"


def _dxf(points, faces, lines, binary):
    entities = [("3DFACE", "roof", [*face, face[-1]][:4]) for face in faces]
    entities += [("LINE", name or "0", ends) for name, pairs in lines.items() for ends in pairs]
    tags = [(0, "SECTION"), (2, "ENTITIES")]
    for kind, layer, corners in entities:
        tags += [(0, kind), (8, layer)]
        for at, corner in enumerate(corners):
            tags += zip((10 + at, 20 + at, 30 + at), points[corner], strict=True)
    yield b"AutoCAD Binary DXF\r\n\x1a\0" if binary else b""
    for code, value in [*tags, (0, "ENDSEC"), (0, "EOF")]:
        packed = f"{value}\0".encode() if code < 10 else struct.pack("<d", value)
        yield bytes([code]) + packed if binary else f"{code:3}\n{value}"


_WRITERS = dict(zip(SUFFIXES, (_obj, _stl, _ply, _vtk, _vtu, _msh, _inp, _bdf, _dxf), strict=True))
_WRITERS |= dict.fromkeys((".nas", ".dat", ".fem"), _bdf)
