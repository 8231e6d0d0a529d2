"""STL, in text and in binary."""

import re

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common.faults import MAX_FACES, Fault, cut_short, damaged, quoted, within
from cases.meshes.formats.common.scanning import narrowed, numbered_lines
from cases.meshes.formats.common.sketch import Sketch

_HEADER = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])


def read_stl(data: bytes) -> Drawing:
    """Binary headers may start with "solid" too, so the length and the content decide."""
    count = int.from_bytes(data[_HEADER - 4 : _HEADER], "little")
    if len(data) == _HEADER + count * _FACET.itemsize:
        return _binary(data, count)
    start = narrowed(data[:4096]).rstrip(b"\0")
    if b"\0" not in start and re.search(rb"(?im)^\s*(solid|facet)", start):
        return _text(data)
    if len(data) < _HEADER or b"\0" not in start:
        raise Fault("it is not an STL file. Check its suffix, or export it again")
    return _binary(data, count)


def _binary(data: bytes, count: int) -> Drawing:
    held = (len(data) - _HEADER) // _FACET.itemsize
    if held < count:
        raise cut_short(f"after {held:,} of its {count:,} triangles")
    if held > count and data[_HEADER + count * _FACET.itemsize :].strip(b"\0"):
        raise damaged(f"it claims {count:,} triangles but has the length of {held:,}")
    within(count, MAX_FACES, "faces")
    sketch = Sketch()
    sketch.points.extend(np.frombuffer(data, _FACET, count, _HEADER)["corners"].reshape(-1, 3))
    sketch.faces(np.arange(3 * count).reshape(-1, 3))
    return sketch.drawing()


def _text(data: bytes) -> Drawing:
    sketch = Sketch()
    corners: list[int] = []
    key, line = "", 0
    for line, text in numbered_lines(data):
        if not (words := text.split()):
            continue
        key = words[0].lower()
        if key == "end":
            key = "".join(words[:2]).lower()
        if key == "vertex":
            corners.append(sketch.points.add(words[1:], line))
        elif key == "endfacet":
            if len(corners) not in (3, 4):
                raise damaged(f"a facet has {len(corners)} vertices", line)
            sketch.face(corners, line)
            corners = []
        elif key in ("facet", "endsolid") and corners:
            raise damaged("the facet before this line has no end", line)
        elif key not in ("facet", "outer", "endloop", "color") and "solid" not in key:
            raise damaged(f"{quoted(text.strip())} is not a line of an STL file", line)
        elif key == "facet" and len(words) > 5:
            raise damaged("a facet's lines run together", line)
    if not key.startswith("endsolid"):
        raise cut_short('without "endsolid"', line)
    return sketch.drawing()
