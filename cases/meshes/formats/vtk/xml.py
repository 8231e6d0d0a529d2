"""VTK's XML files: unstructured grids (VTU) and polygonal data (VTP).

Their arrays are text, base64 or raw, inline or appended, compressed or not.
"""

import binascii
import lzma
import re
import zlib
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common import faults
from cases.meshes.formats.common.faults import Fault, cut_short, damaged, quoted, within
from cases.meshes.formats.common.placing import Assembly
from cases.meshes.formats.common.scanning import Cursor, integer, narrowed
from cases.meshes.formats.common.sketch import Sketch
from cases.meshes.formats.vtk import cells as vtk_cells
from cases.meshes.formats.vtk.cells import add_cells, from_offsets
from solvers.geometry.arrays import Ints

_KIND = re.compile(r"Float(32|64)|U?Int(8|16|32|64)")  # numpy's names, but for their letter case
_INFLATERS: dict[str, Any] = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": lzma.LZMADecompressor,
}
_MAX_TAGS = 200_000
_SECTIONS = {
    "Cells": None,
    "Lines": vtk_cells.POLYLINE,
    "Polys": vtk_cells.POLYGON,
    "Strips": vtk_cells.STRIP,
}


class Document:
    """The XML tree, in which each tag has its `line`, and the appended data, which are not XML."""

    def __init__(self, data: bytes) -> None:
        data = narrowed(data).lstrip()
        self._appended, self._raw = b"", False
        if start := re.search(rb"<AppendedData([^<>]*)>\s*_", data):
            if (end := data.rfind(b"</AppendedData>")) < 0:
                raise cut_short("in its appended data")
            self._appended, self._raw = data[start.end() : end], b"raw" in start[1]
            data = data[: start.start()] + b"</VTKFile>"
        self.root = _parsed(data)
        self._order = ">" if self.root.get("byte_order") == "BigEndian" else "<"

    def opened(self, tag: Element, count: int) -> tuple[Cursor, str]:
        """A cursor at the start of an array of `count` numbers, and their type."""
        line = int(tag.attrib["line"])
        if not _KIND.fullmatch(name := tag.get("type", "")):
            raise damaged(f"an array has the type {quoted(name)}", line)
        kind = np.dtype(name.lower()).str[1:]
        text = "".join([tag.text or "", *(child.tail or "" for child in tag)]).encode()
        if tag.get("format", "ascii") == "ascii":
            return Cursor(text, line), kind
        try:
            stored = self._stored(tag, line) if tag.get("format") == "appended" else _base64(text)
            data = self._unpacked(stored, count * np.dtype(kind).itemsize)
        except (binascii.Error, zlib.error, lzma.LZMAError):
            raise damaged("an array cannot be decoded", line) from None
        return Cursor(data, order=self._order), kind

    def _stored(self, tag: Element, line: int) -> bytes:
        start = integer(tag.get("offset", ""), line)
        offsets = (integer(other.get("offset", "0"), line) for other in self.root.iter())
        end = min((offset for offset in offsets if offset > start), default=len(self._appended))
        return self._appended[start:end] if self._raw else _base64(self._appended[start:end])

    def _unpacked(self, stored: bytes, size: int) -> bytes:
        """No more is inflated than the `size` bytes that the checked counts call for."""
        cursor = Cursor(stored, order=self._order)
        kind = "u8" if self.root.get("header_type") == "UInt64" else "u4"
        if not (compressor := self.root.get("compressor")):
            if cursor.integers(1, kind) != [size]:
                raise damaged("an array does not fit its count")
            return cursor.binary(size, "u1").tobytes()
        if compressor not in _INFLATERS:
            raise Fault(f"{quoted(compressor)} cannot be read. Save it with ZLib, or uncompressed")
        data = bytearray()
        for length in cursor.integers(cursor.integers(3, kind)[0], kind):
            inflater = _INFLATERS[compressor]()
            data += inflater.decompress(cursor.binary(length, "u1").tobytes(), size + 1 - len(data))
            if len(data) > size or not inflater.eof:
                raise damaged("an array does not fit its count")
        if len(data) != size:
            raise damaged("an array does not fit its count")
        return bytes(data)


def _base64(text: bytes) -> bytes:
    """An array's header may be encoded, and padded, apart from its numbers."""
    return b"".join(binascii.a2b_base64(part[0]) for part in re.finditer(rb"[^=]+=*", text))


def _parsed(data: bytes) -> Element:
    if b"<VTKFile" not in data or b"<!ENTITY" in data:
        raise Fault("it is not a VTK XML file. Check its suffix, or export it again")
    if data.count(b"<") > _MAX_TAGS:
        raise Fault(f"it has over the limit of {_MAX_TAGS:,} XML tags. Export only the roof")
    builder, parser = TreeBuilder(), expat.ParserCreate("ISO-8859-1")
    parser.buffer_text = True
    parser.StartElementHandler = lambda name, keys: builder.start(
        name, keys | {"line": str(parser.CurrentLineNumber)}
    )
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        cause = f"its XML is cut short or wrong ({expat.ErrorString(error.code)})"
        raise damaged(cause, error.lineno) from None
    return builder.close()


def read_vtu(data: bytes) -> Drawing:
    document = Document(data)
    if (kind := document.root.get("type", "")) not in ("UnstructuredGrid", "PolyData"):
        cause = f"a dataset {quoted(kind)} cannot be read"
        raise Fault(f"{cause}. In ParaView, apply Extract Surface and save that")
    pieces = list(document.root.iter("Piece"))
    faults.point_count(sum(_count(piece, "Points") for piece in pieces))
    faults.cell_count(sum(_count(piece, section) for piece in pieces for section in _SECTIONS))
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
    return within(count, faults.MAX_POINTS, things.lower(), line)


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
