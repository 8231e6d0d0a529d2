"""VTK's XML files: unstructured grids (VTU) and polygonal data (VTP)."""

from xml.etree.ElementTree import Element

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common import cells as vtk_cells
from cases.meshes.formats.common.cells import add_cells, cell_count, from_offsets
from cases.meshes.formats.common.cursor import Cursor
from cases.meshes.formats.common.faults import MAX_POINTS, Fault, damaged, quoted, within
from cases.meshes.formats.common.placing import Assembly
from cases.meshes.formats.common.scanning import integer
from cases.meshes.formats.common.sketch import Sketch
from cases.meshes.formats.vtk.xml_arrays import Document
from solvers.geometry.arrays import Ints

_SECTIONS = {
    "Cells": None,
    "Lines": vtk_cells.POLYLINE,
    "Polys": vtk_cells.POLYGON,
    "Strips": vtk_cells.STRIP,
}


def read_vtu(data: bytes) -> Drawing:
    document = Document(data)
    if (kind := document.root.get("type", "")) not in ("UnstructuredGrid", "PolyData"):
        cause = f"a dataset {quoted(kind)} cannot be read"
        raise Fault(f"{cause}. In ParaView, apply Extract Surface and save that")
    pieces = list(document.root.iter("Piece"))
    within(sum(_count(piece, "Points") for piece in pieces), MAX_POINTS, "points")
    cell_count(sum(_count(piece, section) for piece in pieces for section in _SECTIONS))
    assembly = Assembly()
    for piece in pieces:
        assembly.add(_piece(document, piece))
    return assembly.drawing()


def _piece(document: Document, piece: Element) -> Drawing:
    sketch = Sketch()
    if count := _count(piece, "Points"):
        cursor, kind = document.opened(_array(piece, "Points/DataArray"), 3 * count)
        cursor.points(sketch.points, count, kind)
        _expect_end(cursor)
    for section, kinds in _SECTIONS.items():
        if count := _count(piece, section):
            ends, _ = _block(document, piece, section, "offsets", count)
            size = within(int(ends[-1]), vtk_cells.MAX_INDICES, "cell points")
            indices, lines = _block(document, piece, section, "connectivity", size)
            cells = from_offsets(indices, lines, np.append(0, ends))
            add_cells(sketch, cells, kinds or _block(document, piece, section, "types", count)[0])
    return sketch.drawing()


def _count(piece: Element, things: str) -> int:
    line = int(piece.attrib["line"])
    count = integer(piece.get(f"NumberOf{things}", "0").strip(), line)
    return within(count, MAX_POINTS, things.lower(), line)


def _array(piece: Element, path: str) -> Element:
    if (tag := piece.find(path)) is None:
        raise damaged(f"a piece has no {path}", int(piece.attrib["line"]))
    return tag


def _block(
    document: Document, piece: Element, section: str, name: str, count: int
) -> tuple[Ints, Ints]:
    cursor, kind = document.opened(_array(piece, f"{section}/DataArray[@Name='{name}']"), count)
    if kind[0] == "f" and cursor.order:
        raise damaged(f"its {name} are not whole numbers")
    block = cursor.block(count, kind)
    _expect_end(cursor)
    return block


def _expect_end(cursor: Cursor) -> None:
    if cursor.row():
        raise damaged("an array is longer than its count", cursor.line)
