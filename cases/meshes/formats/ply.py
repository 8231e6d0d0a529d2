"""Stanford PLY, in text and in binary of either byte order."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common import faults
from cases.meshes.formats.common.faults import Fault, cut_short, damaged, quoted, within
from cases.meshes.formats.common.scanning import Cursor, integer, integers, narrowed
from cases.meshes.formats.common.sketch import Sketch

_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
_KINDS = {
    **{"char": "b", "uchar": "B", "short": "h", "ushort": "H", "int": "i", "uint": "I"},
    **{"int8": "b", "uint8": "B", "int16": "h", "uint16": "H", "int32": "i", "uint32": "I"},
    **{"int64": "q", "uint64": "Q", "float": "f", "float32": "f", "double": "d", "float64": "d"},
}
_LIMITS = {
    "vertex": (faults.MAX_POINTS, "points"),
    "face": (faults.MAX_FACES, "faces"),
    "edge": (faults.MAX_SEGMENTS, "line segments"),
}


class _Property(NamedTuple):
    """`kind` is a code of `struct`. So is `counter`, for the length of a list, or else ""."""

    name: str
    kind: str
    counter: str


@dataclass
class _Element:
    name: str
    count: int
    properties: list[_Property] = field(default_factory=list)

    def place(self, *names: str, listed: bool = False) -> int:
        for place, known in enumerate(self.properties):
            if known.name in names and bool(known.counter) == listed:
                return place
        raise damaged(f"its element {quoted(self.name)} has no property {names[0]}")


def read_ply(data: bytes) -> Drawing:
    cursor, sketch = Cursor(narrowed(data)), Sketch()
    for element in _header(cursor):
        if element.count:
            _read(element, cursor, sketch)
    if cursor.data[cursor.at :].strip(b" \t\r\n\0\x1a"):
        raise damaged("it holds more than its header counts", cursor.line and cursor.line + 1)
    return sketch.drawing()


def _header(cursor: Cursor) -> list[_Element]:
    if [word.lower() for word in cursor.row()] != ["ply"]:
        raise Fault('it does not start with "ply". Check its suffix, or export it again')
    elements: list[_Element] = []
    order = None
    while True:
        match words := cursor.row():
            case []:
                raise cut_short("in its header")
            case ["format", form, _] if form in _ORDERS:
                order = _ORDERS[form]
            case ["element", name, count]:
                limit, things = _LIMITS.get(name, (faults.MAX_POINTS, "other elements"))
                rows = within(integer(count, cursor.line), limit, things, cursor.line)
                elements.append(_Element(name, rows))
            case ["property", kind, name] if elements and kind in _KINDS:
                elements[-1].properties.append(_Property(name, _KINDS[kind], ""))
            case ["property", "list", size, kind, name] if elements and {size, kind} <= set(_KINDS):
                elements[-1].properties.append(_Property(name, _KINDS[kind], _KINDS[size]))
            case ["end_header"] if order is not None:
                cursor.order = order
                return elements
            case [key, *_] if key in ("format", "element", "property") or key[0] in "-0123456789":
                raise damaged(f"{quoted(' '.join(words))} is not a line of a header", cursor.line)


def _read(element: _Element, cursor: Cursor, sketch: Sketch) -> None:
    rows = (_binary_rows if cursor.order else _text_rows)(element, cursor)
    if element.name == "vertex":
        _vertices(element, rows, cursor, sketch)
    elif element.name == "face":
        place = element.place("vertex_indices", "vertex_index", listed=True)
        for row in rows:
            sketch.face(_indices(row[place], cursor), cursor.line)
    elif element.name == "edge":
        start, end = element.place("vertex1"), element.place("vertex2")
        for row in rows:
            sketch.polyline([], _indices([row[start], row[end]], cursor), cursor.line)
    elif any(known.name.startswith("vertex_ind") for known in element.properties):
        raise Fault(f"its {quoted(element.name)} cannot be read. Export it as plain faces")
    else:
        for _ in rows:
            pass


def _vertices(element: _Element, rows: Iterator[list[Any]], cursor: Cursor, sketch: Sketch) -> None:
    places = [element.place(axis) for axis in "xyz"]
    if not cursor.order:
        for row in rows:
            sketch.points.add([row[place] for place in places], cursor.line)
    elif any(known.counter for known in element.properties):
        kind = np.result_type(*(element.properties[place].kind for place in places))
        sketch.points.extend(np.array([[row[place] for place in places] for row in rows], kind))
    else:
        layout = np.dtype([("", known.kind) for known in element.properties])
        table = cursor.binary(element.count, layout)
        with np.errstate(invalid="ignore"):
            sketch.points.extend(np.column_stack([table[f"f{place}"] for place in places]))


def _indices(values: Any, cursor: Cursor) -> list[int]:
    return integers([str(value) for value in values] if cursor.order else values, cursor.line)


def _text_rows(element: _Element, cursor: Cursor) -> Iterator[list[Any]]:
    for _ in range(element.count):
        if not (words := cursor.row()):
            raise cut_short(f"before its {element.count:,} of {quoted(element.name)}", cursor.line)
        row: list[Any] = []
        at = 0
        for known in element.properties:
            if at < len(words) and known.counter:
                size = max(integer(words[at], cursor.line), 0)
                row.append(words[at + 1 : at + 1 + size])
                at += size
            elif at < len(words):
                row.append(words[at])
            at += 1
        if at != len(words):
            cause = f"this {quoted(element.name)} has {len(words)} values instead of {at}"
            raise damaged(cause, cursor.line)
        yield row


def _binary_rows(element: _Element, cursor: Cursor) -> Iterator[list[Any]]:
    def unpacked(count: int, kind: str) -> tuple[Any, ...]:
        start = cursor.at
        cursor.skip_bytes(count * struct.calcsize(f"<{kind}"))
        return struct.unpack_from(f"{cursor.order}{count}{kind}", cursor.data, start)

    if any(known.counter in ("f", "d") for known in element.properties):
        raise damaged("the length of a list is not a whole number")
    for _ in range(element.count):
        yield [
            unpacked(unpacked(1, counter)[0], kind) if counter else unpacked(1, kind)[0]
            for _, kind, counter in element.properties
        ]
