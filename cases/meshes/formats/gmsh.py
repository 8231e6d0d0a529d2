"""Gmsh's MSH, versions 2.2 and 4.1, in text and in binary."""

import re

import numpy as np

from cases.meshes.drawing import Drawing
from cases.meshes.formats.common import faults
from cases.meshes.formats.common.faults import Fault, cut_short, damaged, quoted, volume
from cases.meshes.formats.common.scanning import Cursor, integer, integers, narrowed
from cases.meshes.formats.common.sketch import Sketch

# By type of element: its nodes, and how many of them, which come first, are corners or ends.
_NODES = {
    15: (1, 1),
    **{kind: (nodes, 2) for kind, nodes in {1: 2, 8: 3, 26: 4, 27: 5, 28: 6}.items()},
    **{kind: (nodes, 3) for kind, nodes in {2: 3, 9: 6, 20: 9, 21: 10, 22: 12, 23: 15}.items()},
    **{kind: (nodes, 4) for kind, nodes in {3: 4, 10: 9, 16: 8, 36: 16, 37: 25, 39: 12}.items()},
}
_VOLUMES = {4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 30, 31, 32, 33, 92, 93}
_AGAIN = "Save it from Gmsh as version 4.1 or 2.2"


def read_gmsh(data: bytes) -> Drawing:
    return _Reader(Cursor(narrowed(data))).drawing()


class _Reader:
    def __init__(self, cursor: Cursor) -> None:
        self.cursor = cursor
        self.sketch = Sketch()
        self.modern: bool | None = None
        self.size = "u8"
        self.names: dict[int, str] = {}
        self.groups: dict[int, list[int]] = {}

    def drawing(self) -> Drawing:
        if b"$MeshFormat" not in self.cursor.data[:100_000]:
            raise Fault(f"it is not a mesh of Gmsh 2 or later (ANSYS's are not read). {_AGAIN}")
        while words := self.cursor.row():
            if not re.fullmatch(r"\$\w+", words[0]):
                raise damaged(f"{quoted(words[0])} starts no section", self.cursor.line)
            self._section(words[0][1:])
        return self.sketch.drawing()

    def _section(self, name: str) -> None:
        cursor = self.cursor
        readers = {"MeshFormat": self._format}
        if self.modern is not None:
            readers |= {
                "PhysicalNames": self._names,
                "Entities": self._entities,
                "Nodes": self._node_blocks if self.modern else self._nodes,
                "Elements": self._element_blocks if self.modern else self._elements,
            }
        if name in ("PartitionedEntities", "ParametricNodes"):
            raise Fault(f"its ${name} cannot be read. Save the mesh without them", cursor.line)
        if name in readers:
            readers[name]()
            if not (words := cursor.row()):
                raise cut_short(f"in ${name}", cursor.line)
            if words != [f"$End{name}"]:
                raise damaged(f"${name} does not end where its count says", cursor.line)
            return
        while not cursor.text().endswith(f"$End{name}"):
            if cursor.at == len(cursor.data):
                raise cut_short(f"in ${name}")

    def _format(self) -> None:
        words = self.cursor.row()
        if len(words) != 3 or words[0] not in ("2", "2.0", "2.1", "2.2", "4.1"):
            cause = f"the format {quoted(' '.join(words))} cannot be read"
            raise Fault(f"{cause}. {_AGAIN}", self.cursor.line)
        self.modern, self.size = words[0] == "4.1", "u4" if words[2] == "4" else "u8"
        if words[1] == "1":
            one = self.cursor.binary(4, "u1")
            self.cursor.order = "<" if one[0] else ">"

    def _count(self) -> int:
        """A count on a line of its own, which is text even in a binary file."""
        return integer(" ".join(self.cursor.row()), self.cursor.line)

    def _names(self) -> None:
        for _ in range(self._count()):
            if len(words := self.cursor.row()) < 3:
                raise damaged("a physical group has no name", self.cursor.line)
            if words[0] == "1":
                self.names[integer(words[1], self.cursor.line)] = " ".join(words[2:]).strip('"')

    def _entities(self) -> None:
        cursor = self.cursor
        for dimension, count in enumerate(cursor.integers(4, self.size)):
            for _ in range(count):
                (tag,) = cursor.integers(1)
                cursor.skip(6 if dimension else 3, "f8")
                groups = cursor.integers(cursor.integers(1, self.size)[0])
                if dimension:
                    cursor.integers(cursor.integers(1, self.size)[0])
                if dimension == 1:
                    self.groups[tag] = groups

    def _nodes(self) -> None:
        cursor, sketch = self.cursor, self.sketch
        count = faults.point_count(self._count(), cursor.line)
        if cursor.order:
            nodes = cursor.binary(count, np.dtype([("label", "i4"), ("point", "f8", 3)]))
            sketch.labels.extend(nodes["label"].tolist())
            sketch.points.extend(nodes["point"])
            return
        for _ in range(count):
            label, *point = cursor.counted_row()
            sketch.labels.append(integer(label, cursor.line))
            sketch.points.add(point, cursor.line)

    def _node_blocks(self) -> None:
        cursor = self.cursor
        blocks, total, _, _ = cursor.integers(4, self.size)
        faults.point_count(total, cursor.line)
        for _ in range(blocks):
            dimension, _, parametric = cursor.integers(3)
            count = faults.point_count(cursor.integers(1, self.size)[0], cursor.line)
            self.sketch.labels.frombytes(cursor.block(count, self.size)[0].tobytes())
            width = 3 + (dimension if parametric and 0 < dimension <= 3 else 0)
            cursor.points(self.sketch.points, count, "f8", width)

    def _elements(self) -> None:
        cursor = self.cursor
        left = faults.cell_count(self._count(), cursor.line)
        while left > 0:
            if cursor.order:
                kind, count, tags = cursor.integers(3)
                if count < 1 or tags < 0:
                    raise damaged("a block of elements has no count")
                for _ in range(count):
                    row = cursor.integers(1 + tags + self._shape(kind)[0])
                    self._add(kind, row[1 : 1 + tags][:1], row[1 + tags :])
            else:
                count, row = 1, integers(cursor.counted_row(), cursor.line)
                if len(row) < 4 or row[2] < 0:
                    raise damaged("an element has no nodes", cursor.line)
                self._add(row[1], row[3 : 3 + row[2]][:1], row[3 + row[2] :])
            left -= count

    def _element_blocks(self) -> None:
        cursor = self.cursor
        blocks, total, _, _ = cursor.integers(4, self.size)
        faults.cell_count(total, cursor.line)
        for _ in range(blocks):
            _, entity, kind = cursor.integers(3)
            width = 1 + self._shape(kind)[0]
            for _ in range(faults.cell_count(cursor.integers(1, self.size)[0], cursor.line)):
                self._add(kind, self.groups.get(entity, []), cursor.integers(width, self.size)[1:])

    def _shape(self, kind: int) -> tuple[int, int]:
        if kind in _VOLUMES:
            raise volume("in Gmsh, mesh in 2D", self.cursor.line)
        if kind not in _NODES:
            cause = f"elements of type {kind} cannot be read"
            raise Fault(f"{cause}. Mesh it at first or second order", self.cursor.line)
        return _NODES[kind]

    def _add(self, kind: int, groups: list[int], nodes: list[int]) -> None:
        (count, corners), line = self._shape(kind), self.cursor.line
        if len(nodes) != count:
            raise damaged(f"an element has {len(nodes)} nodes instead of {count}", line)
        if corners == 2:
            names = (self.names.get(abs(group), str(abs(group))) for group in groups if group)
            self.sketch.polyline(names, nodes[:2], line)
        elif corners > 2:
            self.sketch.face(nodes[:corners], line)
