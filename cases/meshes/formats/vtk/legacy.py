"""Legacy VTK: polygonal data and unstructured grids, in text and in binary."""

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common.faults import Fault, cell_count, cut_short, damaged, quoted, within
from cases.meshes.formats.common.scanning import Cursor, integer, narrowed
from cases.meshes.formats.common.sketch import Sketch
from cases.meshes.formats.vtk import cells as vtk_cells
from cases.meshes.formats.vtk.cells import Cells, add_cells, from_offsets

_SECTIONS = {
    "vertices": vtk_cells.VERTICES,
    "lines": vtk_cells.POLYLINE,
    "polygons": vtk_cells.POLYGON,
    "triangle_strips": vtk_cells.STRIP,
}
_KINDS = {
    **{"float": "f4", "double": "f8", "vtktypefloat32": "f4", "vtktypefloat64": "f8"},
    **{"char": "i1", "signed_char": "i1", "short": "i2", "int": "i4", "long": "i8"},
    **{"unsigned_char": "u1", "unsigned_short": "u2", "unsigned_int": "u4", "unsigned_long": "u8"},
    **{f"vtktypeint{8 * size}": f"i{size}" for size in (1, 2, 4, 8)},
    **{f"vtktypeuint{8 * size}": f"u{size}" for size in (1, 2, 4, 8)},
    "vtkidtype": "i4",
}


def read_vtk(data: bytes) -> Drawing:
    cursor, sketch = Cursor(narrowed(data)), Sketch()
    _header(cursor)
    untyped: Cells | None = None
    while True:
        match words := _heading(cursor):
            case [] | ["point_data" | "cell_data", _]:
                break
            case ["points", count, kind]:
                cursor.points(sketch.points, integer(count, cursor.line), _kind(kind, cursor))
            case ["cells", count, size]:
                untyped = _cells(cursor, count, size)
            case ["cell_types", count] if untyped is not None:
                kinds, _ = cursor.block(cell_count(integer(count, cursor.line), cursor.line), "i4")
                add_cells(sketch, untyped, kinds)
                untyped = None
            case [section, count, size] if section in _SECTIONS:
                add_cells(sketch, _cells(cursor, count, size), _SECTIONS[section])
            case ["field", _, count]:
                for _ in range(integer(count, cursor.line)):
                    _skip_array(cursor)
            case _:
                raise damaged(f"{quoted(' '.join(words))} is not a VTK heading", cursor.line)
    if untyped is not None:
        raise cut_short("before its CELL_TYPES")
    return sketch.drawing()


def _header(cursor: Cursor) -> None:
    if "vtk datafile" not in " ".join(cursor.row()).lower():
        raise Fault('it does not start with "# vtk DataFile". Check its suffix, or export it again')
    cursor.text()  # the title
    form, dataset = _heading(cursor), _heading(cursor)
    if form not in (["ascii"], ["binary"]) or len(dataset) != 2:
        raise damaged("its header lacks ASCII, BINARY or DATASET", cursor.line)
    if dataset[1] not in ("polydata", "unstructured_grid"):
        cause = f"a dataset {quoted(dataset[1].upper())} cannot be read"
        raise Fault(f"{cause}. In ParaView, apply Extract Surface and save that", cursor.line)
    cursor.order = ">" if form == ["binary"] else ""


def _heading(cursor: Cursor) -> list[str]:
    """The next heading in lower case. Metadata, up to an empty line, may follow any array."""
    while (words := [word.lower() for word in cursor.row()]) == ["metadata"]:
        components = False
        while cursor.at < len(cursor.data) and ((text := cursor.text()) or components):
            # A component without a name is an empty line too.
            follows = cursor.data.startswith((b"\n", b"\r\n", b"INFORMATION"), cursor.at)
            components = text == "COMPONENT_NAMES" or (components and follows)
    return words


def _kind(name: str, cursor: Cursor) -> str:
    if name not in _KINDS:
        cause = f"numbers of type {quoted(name)} cannot be read"
        raise Fault(f"{cause}. Save the mesh without its field data, or as VTU", cursor.line)
    return _KINDS[name]


def _skip_array(cursor: Cursor) -> None:
    match _heading(cursor):
        case ["null_array"]:
            pass
        case [_, width, count, kind]:
            size = integer(width, cursor.line) * integer(count, cursor.line)
            if kind == "string":
                _skip_strings(cursor, within(size, 100_000, "strings", cursor.line))
            else:
                cursor.skip(size, _kind(kind, cursor))
        case _:
            raise damaged("an array of its field data has no heading", cursor.line)


def _skip_strings(cursor: Cursor, count: int) -> None:
    for _ in range(count):
        if not cursor.order:
            cursor.text()
            continue
        # The first two bits tell how many bytes the length takes.
        first = int(cursor.binary(1, "u1")[0])
        rest = cursor.binary((7, 3, 1, 0)[first >> 6], "u1").tobytes()
        cursor.skip_bytes(int.from_bytes(bytes([first & 63]) + rest, "big"))


def _cells(cursor: Cursor, first: str, second: str) -> Cells:
    count = cell_count(integer(first, cursor.line), cursor.line)
    size = within(integer(second, cursor.line), vtk_cells.MAX_INDICES, "cell points", cursor.line)
    if not cursor.data[cursor.at : cursor.at + 64].lstrip().upper().startswith(b"OFFSETS"):
        return _counted_cells(cursor, count, size)
    offsets, _ = cursor.block(count, _index_kind(cursor, "offsets"))
    indices, lines = cursor.block(size, _index_kind(cursor, "connectivity"))
    return from_offsets(indices, lines, offsets if count else np.zeros(1, np.int64))


def _index_kind(cursor: Cursor, name: str) -> str:
    words = _heading(cursor)
    if len(words) != 2 or words[0] != name or _kind(words[1], cursor)[0] == "f":
        raise damaged(f"its cells have no {name.upper()}", cursor.line)
    return _KINDS[words[1]]


def _counted_cells(cursor: Cursor, count: int, size: int) -> Cells:
    """Before version 5, each cell is its number of points and then the points."""
    values, lines = cursor.block(size, "i4")
    starts = np.empty(count, np.int64)
    at = 0
    for cell in range(count):
        if at >= size or not 0 <= (points := int(values[at])) < size - at:
            raise damaged("its cells do not fit their count", cursor.line)
        starts[cell] = at + 1
        at += points + 1
    if at != size:
        raise damaged("its cells do not fit their count", cursor.line)
    return Cells(values, lines, starts, values[starts - 1])
