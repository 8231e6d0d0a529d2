"""The faces and lines of DXF entities."""

from itertools import takewhile

import numpy as np

from cases.meshes.formats.common.faults import EXPORT, Fault, damaged, quoted
from cases.meshes.formats.common.placing import axes_from, direction
from cases.meshes.formats.common.points import real
from cases.meshes.formats.common.scanning import integers
from cases.meshes.formats.common.sketch import Sketch
from cases.meshes.formats.dxf.records import Record
from solvers.geometry.arrays import Floats, cross

_CLOSED, _FITTED, _SPATIAL, _GRID, _CLOSED_ACROSS, _POLYFACE = 1, 2 | 4, 8, 16, 32, 64
_CURVES = "only straight lines and polylines are read as lines"
_NOTED = {
    **{kind: f"{kind} entities: {_CURVES}" for kind in ("ARC", "CIRCLE", "ELLIPSE", "HELIX")},
    **{kind: f"{kind} entities, which are flat fills" for kind in ("HATCH", "SOLID", "TRACE")},
    "3DSOLID": "3DSOLID entities, which are ACIS solids and not meshes",
}
_ANNOTATIONS = {
    *("TEXT", "MTEXT", "ATTDEF", "ATTRIB", "SEQEND", "POINT", "VIEWPORT", "DIMENSION", "LEADER"),
    *("ARC_DIMENSION", "MULTILEADER", "MLEADER", "TOLERANCE", "ACAD_TABLE", "IMAGE", "WIPEOUT"),
    *("XLINE", "RAY", "LIGHT", "SHAPE", "OLE2FRAME", "PDFUNDERLAY", "LARGE_RADIAL_DIMENSION"),
}


def object_axes(record: Record) -> Floats:
    """The axes (3, 3) of a flat entity, by AutoCAD's arbitrary axis algorithm."""
    z = direction(record.vector(210, z=1.0), record.line)
    upright = max(abs(z[0]), abs(z[1])) < 1 / 64
    return axes_from(z, cross(np.eye(3)[1 if upright else 2], z), record.line)


def add_entity(sketch: Sketch, record: Record, vertices: list[Record]) -> None:
    """`vertices` are those that follow a POLYLINE."""
    kind, line = record.kind, record.line
    if kind == "3DFACE":
        corners = [record.point(code) for code in (10, 11, 12)]
        if 13 in record.values and record.point(13) != corners[2]:
            corners.append(record.point(13))
        sketch.face([sketch.points.add(corner, line) for corner in corners], line)
    elif kind == "LINE":
        _add_chain(sketch, record, [record.point(10), record.point(11)])
    elif kind == "LWPOLYLINE":
        plan = _columns(record, record.every(10), record.every(20))
        _add_flat(sketch, record, plan, record.number(38), record.every(42))
    elif kind == "POLYLINE":
        _add_polyline(sketch, record, vertices)
    elif kind == "MESH":
        _add_mesh(sketch, record)
    elif kind == "SPLINE" and record.whole(71) == 1 and 10 in record.values:
        _add_chain(sketch, record, _columns(record, *map(record.every, (10, 20, 30))))
    elif kind == "SPLINE":
        sketch.left_out[f"SPLINE entities: {_CURVES}"] += 1
    elif kind.endswith("SURFACE") or kind in ("REGION", "BODY"):
        raise Fault(f"its {quoted(kind)} is an ACIS surface, which cannot be read. {EXPORT}", line)
    elif kind == "VERTEX":
        raise damaged("a VERTEX belongs to no POLYLINE", line)
    elif kind not in _ANNOTATIONS:
        sketch.left_out[_NOTED.get(kind, f"{quoted(kind)} entities, which are not known")] += 1


def _columns(record: Record, *columns: list[str]) -> list[list[str]]:
    if len(set(map(len, columns))) > 1:
        raise damaged(f"a point of a {record.kind} lacks a coordinate", record.line)
    return list(map(list, zip(*columns, strict=True)))


def _add_chain(sketch: Sketch, record: Record, points: list[list[str]]) -> None:
    chain = [sketch.points.add(point, record.line) for point in points]
    closed = record.whole(70) & _CLOSED and len(chain) > 2 and points[0] != points[-1]
    if len(chain) > 1:
        sketch.polyline([record.name(8, "0")], chain + chain[:1] if closed else chain, record.line)


def _add_flat(
    sketch: Sketch, record: Record, plan: list[list[str]], level: float, bulges: list[str]
) -> None:
    if any(real(bulge, record.line) for bulge in bulges):
        sketch.left_out[f"polylines with arcs: {_CURVES}"] += 1
        return
    local = np.array([[real(word, record.line) for word in point[:2]] + [level] for point in plan])
    points = local.reshape(-1, 3) @ object_axes(record)
    _add_chain(sketch, record, [list(map(repr, point)) for point in points.tolist()])


def _add_polyline(sketch: Sketch, record: Record, vertices: list[Record]) -> None:
    flags = record.whole(70)
    if flags & _POLYFACE:
        _add_polyface(sketch, record, vertices)
    elif flags & _GRID:
        _add_grid(sketch, record, vertices)
    elif flags & _FITTED:
        sketch.left_out[f"smoothed polylines: {_CURVES}"] += 1
    elif flags & _SPATIAL:
        _add_chain(sketch, record, [vertex.point(10) for vertex in vertices])
    else:
        plan = [[vertex.values.get(code, "") for code in (10, 20)] for vertex in vertices]
        bulges = [bulge for vertex in vertices for bulge in vertex.every(42)]
        _add_flat(sketch, record, plan, record.number(30), bulges)


def _add_polyface(sketch: Sketch, record: Record, vertices: list[Record]) -> None:
    own, faces = [], []
    for vertex in vertices:
        if vertex.whole(70) & _POLYFACE or 71 not in vertex.values:
            own.append(sketch.points.add(vertex.point(10), vertex.line))
        else:
            faces.append(vertex)
    for face in faces:
        # A negative number marks a hidden edge, and 0 no corner.
        numbers = [abs(number) - 1 for code in (71, 72, 73, 74) if (number := face.whole(code))]
        if len(numbers) == 4 and numbers[3] == numbers[2]:
            numbers.pop()
        corners = _chosen(own, numbers, face.line)
        if len(corners) == 2:
            sketch.polyline([record.name(8, "0")], corners, face.line)
        else:
            sketch.face(corners, face.line)


def _add_grid(sketch: Sketch, record: Record, vertices: list[Record]) -> None:
    flags, rows, columns = record.whole(70), record.whole(71), record.whole(72)
    if flags & _FITTED:
        raise _smoothed(record)
    if min(rows, columns) < 2 or rows * columns != len(vertices):
        raise damaged(f"a {rows} by {columns} mesh has {len(vertices)} vertices", record.line)
    indices = [sketch.points.add(vertex.point(10), vertex.line) for vertex in vertices]
    closing = ((0, int(bool(flags & _CLOSED))), (0, int(bool(flags & _CLOSED_ACROSS))))
    grid = np.pad(np.reshape(indices, (rows, columns)), closing, mode="wrap")
    quads = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=-1)
    sketch.faces(quads.reshape(-1, 4), record.line)


def _add_mesh(sketch: Sketch, record: Record) -> None:
    line = record.line
    if record.whole(91):
        raise _smoothed(record)
    if 93 not in record.values:
        raise damaged("a MESH has no faces", line)
    # The same codes come again after the faces, for edges and for colours.
    split = record.codes.index(93)
    before = Record(record.kind, line, record.codes[:split], record.words[:split])
    own = [sketch.points.add(at, line) for at in _columns(record, *map(before.every, (10, 20, 30)))]
    size = sum(1 for _ in takewhile(lambda code: code == 90, record.codes[split + 1 :]))
    numbers = integers(record.words[split + 1 : split + 1 + size][: record.whole(93)], line)
    at = 0
    while at < len(numbers):
        count = max(numbers[at], 0)
        sketch.face(_chosen(own, numbers[at + 1 : at + 1 + count], line), line)
        at += 1 + count
    if at != len(numbers) or at != record.whole(93) or (size > at and 94 in record.values):
        raise damaged("the faces of a MESH do not fit their count", line)


def _chosen(own: list[int], numbers: list[int], line: int) -> list[int]:
    """Of an entity's `own` points in the sketch, those with these numbers, counted from 0."""
    if not all(0 <= number < len(own) for number in numbers):
        raise damaged("a face uses a vertex that its mesh does not hold", line)
    return [own[number] for number in numbers]


def _smoothed(record: Record) -> Fault:
    cause = "a mesh is smoothed, so its vertices are not on the surface that is shown"
    return Fault(f"{cause}. Explode it into 3D faces, or take its smoothing off", record.line)
